#include "cache/fixture.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/hash.h"
#include "load/helper.h"
#include "render/renderer.h"

enum { SIDE = 96, HILL_STEPS = 24 };

static size_t helper_runs;

/* The linker's --wrap chooses these names. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
__typeof__(helper_init) __real_helper_init, __wrap_helper_init;

int __wrap_helper_init(struct helper *helper, const char *const *arguments, double seconds_allowed,
                       const struct load_monitor *monitor, struct error *error)
{
    helper_runs += !strcmp(arguments[1], "model") || !strcmp(arguments[1], "picture");
    return __real_helper_init(helper, arguments, seconds_allowed, monitor, error);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

const glob_t *list_cache(void)
{
    static glob_t files;
    globfree(&files);
    if (glob(CACHE_FOLDER "/*", 0, NULL, &files) != 0)
        files = (glob_t){ 0 };
    return &files;
}

void flip_byte(const char *path, size_t offset)
{
    const int fd = open(path, O_RDWR | O_CLOEXEC);
    uint8_t byte = 0;
    ck_assert_int_eq(pread(fd, &byte, 1, (off_t)offset), 1);
    byte ^= 0x10;
    ck_assert_int_eq(pwrite(fd, &byte, 1, (off_t)offset), 1);
    close(fd);
}

size_t size_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return (size_t)status.st_size;
}

void write_picture(const char *path, uint8_t tint)
{
    static const char header[] = "P6 16 16 255\n";
    uint8_t file[sizeof header - 1 + (size_t)16 * 16 * 3];
    uint8_t *pixel = mempcpy(file, header, sizeof header - 1);
    for (int i = 0; i < 16 * 16; i++)
        pixel = mempcpy(pixel, (uint8_t[]){ tint, (uint8_t)(i * 37), (uint8_t)(255 - i / 2) }, 3);
    scratch_write(path, file, sizeof file);
}

void write_hill(void)
{
    write_picture("skin.png", 200);
    scratch_write_text("hill.mtl", "newmtl skin\nKd 1 1 1\nmap_Kd skin.png\n");
    FILE *file = fopen("hill.obj", "we");
    ck_assert_ptr_nonnull(file);
    fputs("mtllib hill.mtl\nusemtl skin\n", file);
    for (int y = 0; y <= HILL_STEPS; y++)
        for (int x = 0; x <= HILL_STEPS; x++)
            fprintf(file, "v %d %d %f\nvt %f %f\n", x, y, 3 * fabs(sin(x * 0.3) * cos(y * 0.2)),
                    (double)x / HILL_STEPS, (double)y / HILL_STEPS);
    for (int i = 0; i < HILL_STEPS * HILL_STEPS; i++) {
        const int a = 1 + i + i / HILL_STEPS, b = a + HILL_STEPS + 1;
        fprintf(file, "f %d/%d %d/%d %d/%d %d/%d\n", a, a, a + 1, a + 1, b + 1, b + 1, b, b);
    }
    ck_assert_int_eq(fclose(file), 0);
}

static uint64_t hash_picture(struct scene *scene)
{
    static uint32_t pixels[SIDE * SIDE];
    const struct framebuffer buffer = { pixels, SIDE, SIDE, SIDE * sizeof *pixels,
                                        PIXEL_FORMAT_XRGB8888 };
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    ck_assert_ptr_nonnull(renderer);
    scene_pose(scene, 0.4, NULL);
    ck_assert_int_eq(
        renderer_draw(renderer, NULL, &(struct frame_request){ .scene = scene }, &buffer, NULL), 0);
    renderer_destroy(renderer);
    return hash_bytes(0, pixels, sizeof pixels);
}

static uint64_t hash_report(const struct scene *scene)
{
    const struct scene_census census = scene_take_census(scene);
    uint64_t hash = hash_word(hash_word(census.triangles, census.lines), census.points);
    hash = hash_bytes(hash, &census.bounds, sizeof census.bounds);
    for (size_t i = 0; i < scene->warnings.count; i++)
        hash = hash_bytes(hash, scene->warnings.items[i], strlen(scene->warnings.items[i]));
    for (size_t i = 0; i < scene->files.count; i++)
        hash = hash_bytes(hash, scene->files.items[i], strlen(scene->files.items[i]));
    return hash;
}

struct load_outcome load_with(const char *path, const struct cache_options *cache)
{
    /* Making the studio would take most of the time. */
    const char *const light = "lights=[{type: directional, direction: [1, -1, -2]}]";
    const struct load_options options = { &light, 1, .threads = 1, .cache = *cache };
    struct error error;
    helper_runs = 0;
    struct scene *scene = load_scene(path, &options, &error);
    ck_assert_msg(scene, "%s", error.message);
    struct load_outcome outcome = { hash_picture(scene), hash_report(scene), scene->warnings.count,
                                    helper_runs, .textures = scene->textures.count };
    for (size_t i = 0; i < scene->geometries.count; i++) {
        const struct clusters *clusters = scene->geometries.items[i].clusters;
        outcome.meshes += clusters && !clusters->deforms;
        outcome.borrowed_meshes += clusters && clusters->borrowed;
    }
    for (size_t i = 0; i < scene->textures.count; i++)
        outcome.borrowed_textures += scene->textures.items[i].bundle.texture->borrowed;
    scene_destroy(scene);
    return outcome;
}

struct load_outcome load_cached(const char *path)
{
    const struct load_outcome plain = load_with(path, &(struct cache_options){ 0 });
    const struct load_outcome cached =
        load_with(path, &(struct cache_options){ .store = { CACHE_FOLDER, 1 << 30 } });
    ck_assert_uint_eq(cached.picture, plain.picture);
    ck_assert_uint_eq(cached.report, plain.report);
    return cached;
}
