#include "import/fixture.h"

#include <sys/stat.h>

static struct scene *latest;

void put_bytes(const char *name, const void *data, size_t size)
{
    scratch_enter();
    for (const char *slash = name; (slash = strchr(slash, '/')); slash++) {
        char *folder = strndup(name, (size_t)(slash - name));
        mkdir(folder, S_IRWXU);
        free(folder);
    }
    scratch_write(name, data, size);
}

void put(const char *name, const char *text)
{
    put_bytes(name, text, strlen(text));
}

struct scene *try_load(const char *name, struct load_request request, struct error *error)
{
    scene_destroy(latest);
    latest = scene_create();
    struct model *model = model_load(latest, name, &request.options, NULL, error);
    const bool is_placed = model && model_place(model, latest, &request.placement, error) >= 0;
    model_destroy(model);
    return is_placed ? latest : NULL;
}

struct scene *load(const char *name)
{
    struct error error = { "" };
    struct scene *scene = try_load(name, DEFAULT_REQUEST, &error);
    ck_assert_msg(scene, "%s", error.message);
    return scene;
}

struct scene *load_text(const char *name, const char *text)
{
    put(name, text);
    return load(name);
}

const char *refusal(const char *name)
{
    static struct error error;
    ck_assert_msg(!try_load(name, DEFAULT_REQUEST, &error), "%s was accepted", name);
    ck_assert_msg(!strncmp(error.message, name, strlen(name)), "\"%s\" does not name the file",
                  error.message);
    return error.message;
}

struct scene_census census_at(struct scene *scene, double seconds)
{
    struct error error = { "" };
    ck_assert_msg(scene_prepare(scene, NULL, &error) == 0, "%s", error.message);
    scene_pose(scene, seconds, NULL);
    return scene_take_census(scene);
}

struct vec3 box_size(struct box box)
{
    return vec3_sub(box.high, box.low);
}

const struct mesh *mesh_of(const struct scene *scene, size_t part)
{
    ck_assert_uint_lt(part, scene->parts.count);
    return &scene->geometries.items[scene->parts.items[part].geometry].mesh;
}

const struct material *material_of(const struct scene *scene, size_t part)
{
    ck_assert_uint_lt(part, scene->parts.count);
    return &scene->materials.items[scene->parts.items[part].material];
}

uint32_t first_texel(const struct scene *scene, enum map_slot slot)
{
    const int32_t image = material_of(scene, 0)->maps[slot].image;
    ck_assert_int_ne(image, NONE);
    const uint8_t *pixel = scene->images.items[image].pixels[0];
    return (uint32_t)pixel[0] << 24 | (uint32_t)(pixel[1] << 16 | pixel[2] << 8 | pixel[3]);
}

double facing_area(const struct mesh *mesh)
{
    double area = 0;
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        const float *from = mesh->positions[mesh->indices[i]];
        const float *to = mesh->positions[mesh->indices[i % 3 == 2 ? i - 2 : i + 1]];
        area += (from[0] * to[1] - to[0] * from[1]) / 2;
    }
    return area;
}

uint32_t color_at(const struct mesh *mesh, struct vec3 position)
{
    for (uint32_t i = 0; mesh->colors && i < mesh->vertex_count; i++)
        if (vec3_length(vec3_sub(vec3_from_floats(mesh->positions[i]), position)) < 1e-6)
            return (uint32_t)(mesh->colors[i][0] << 16 | mesh->colors[i][1] << 8 |
                              mesh->colors[i][2]);
    ck_abort_msg("no coloured vertex is there");
    return 0;
}
