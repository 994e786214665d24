#include "render/fixture.h"

#include "render/kernels.h"

/* A CPU that runs one runs all before it. */
static const char *const simd_names[] = {
    "generic",
#if defined(HAVE_AVX_KERNELS)
    "sse4",
    "avx2",
    "avx512",
#elif defined(HAVE_NEON_KERNELS)
    "neon",
#endif
};

int best_simd(void)
{
    int simd = COUNT_OF(simd_names) - 1;
    while (!kernels_choose(simd_names[simd], NULL))
        simd--;
    return simd;
}

void register_for_each_simd(const char *file, const TTest *test, int runs)
{
    const int first = getenv("TEST_BEST_SIMD") ? best_simd() : 0;
    harness_register(file, test, first * runs, (best_simd() + 1) * runs);
    for (size_t simd = (size_t)best_simd() + 1; simd < COUNT_OF(simd_names); simd++) {
        struct error error;
        kernels_choose(simd_names[simd], &error);
        harness_skip(file, test, runs, error.message);
    }
}

struct renderer *make_renderer(int simd, uint32_t threads)
{
    struct renderer *renderer =
        renderer_create(&(struct renderer_options){ threads, simd_names[simd], false }, NULL);
    ck_assert_ptr_nonnull(renderer);
    return renderer;
}

double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * random_share(seed);
}

struct vec3 random_point(uint64_t *seed, double reach)
{
    const double x = random_between(seed, -reach, reach), y = random_between(seed, -reach, reach);
    return (struct vec3){ x, y, random_between(seed, -reach, reach) };
}

struct scene *make_scene(struct vec3 eye)
{
    struct scene *scene = scene_create();
    ck_assert_ptr_nonnull(scene);
    scene->background.color = color_grey(0);
    scene->settings.samples = 1;
    struct camera camera;
    camera_init(&camera);
    camera.given = CAMERA_EYE | CAMERA_TARGET | CAMERA_NEAR | CAMERA_FAR | CAMERA_HEIGHT;
    camera.eye = eye;
    camera.near = 0.1;
    camera.far = 100;
    camera.height = 4;
    ck_assert_int_eq(scene_add_camera(scene, &camera), 0);
    return scene;
}

struct scene *make_flat_scene(int32_t width, int32_t height)
{
    struct scene *scene = make_scene((struct vec3){ width / 2.0, height / 2.0, 50 });
    struct camera *camera = scene->cameras.items;
    camera->target = (struct vec3){ width / 2.0, height / 2.0, 0 };
    camera->projection = PROJECTION_ORTHOGRAPHIC;
    camera->height = height;
    return scene;
}

struct material plain_material(struct color color)
{
    struct material material;
    material_init(&material);
    material.color = color;
    return material;
}

struct material unlit_material(struct color color)
{
    struct material material = plain_material(color);
    material.model = MATERIAL_UNLIT;
    return material;
}

struct node *add_mesh(struct scene *scene, struct mesh *mesh, struct material material)
{
    const int32_t geometry = scene_add_geometry(scene, mesh);
    const int32_t part = scene_add_part(scene, geometry, scene_add_material(scene, &material));
    const int32_t index = scene_add_node(scene, NONE);
    ck_assert_int_ge(geometry, 0);
    ck_assert_int_ge(part, 0);
    ck_assert_int_ge(index, 0);
    struct node *node = &scene->nodes.items[index];
    node->first_part = (uint32_t)part;
    node->part_count = 1;
    return node;
}

struct node *add_ball(struct scene *scene, struct vec3 center, double radius,
                      struct material material)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_sphere(&mesh, radius, 32), 0);
    struct node *node = add_mesh(scene, &mesh, material);
    node->transform.translate = center;
    return node;
}

struct node *add_card(struct scene *scene, struct vec3 low, double width, double height,
                      struct material material)
{
    static const uint32_t indices[] = { 0, 1, 3, 0, 3, 2 };
    struct mesh mesh;
    ck_assert_int_eq(mesh_init(&mesh, PRIMITIVE_TRIANGLES, 4, 6, MESH_NORMALS | MESH_UV0), 0);
    memcpy(mesh.indices, indices, sizeof indices);
    for (int i = 0; i < 4; i++) {
        const int right = i & 1, up = i >> 1;
        vec3_to_floats(vec3_add(low, (struct vec3){ right * width, up * height, 0 }),
                       mesh.positions[i]);
        mesh.normals[i][2] = 1;
        mesh.uvs[0][i][0] = (float)right;
        mesh.uvs[0][i][1] = (float)!up;
    }
    return add_mesh(scene, &mesh, material);
}

struct light *add_light(struct scene *scene, enum light_type type, float intensity)
{
    struct light light;
    light_init(&light, type);
    light.intensity = intensity;
    light.direction = (struct vec3){ 0, 0, -1 };
    const int32_t index = scene_add_light(scene, &light);
    ck_assert_int_ge(index, 0);
    return &scene->lights.items[index];
}

int32_t add_image(struct scene *scene, uint32_t width, uint32_t height, const uint32_t *pixels)
{
    struct image image;
    ck_assert_int_eq(image_init(&image, width, height), 0);
    for (uint32_t i = 0; i < width * height; i++)
        for (int channel = 0; channel < 4; channel++)
            image.pixels[i][channel] =
                (uint8_t)(pixels[i] >> (channel == 3 ? 24 : 16 - 8 * channel));
    return scene_add_image(scene, &image);
}

int32_t add_random_image(struct scene *scene, uint32_t width, uint32_t height, uint64_t seed)
{
    struct picture noise = make_picture((int32_t)width, (int32_t)height);
    for (uint32_t i = 0; i < width * height; i++)
        noise.pixels[i] = 0xff000000 | (uint32_t)(random_share(&seed) * 0x1000000);
    const int32_t index = add_image(scene, width, height, noise.pixels);
    free(noise.pixels);
    return index;
}

void prepare(struct scene *scene)
{
    struct error error;
    ck_assert_msg(scene_prepare(scene, NULL, &error) == 0, "%s", error.message);
}

static void add_random_thing(struct scene *scene, int kind, uint64_t *seed)
{
    const struct vec3 tint = random_point(seed, 0.4);
    struct material material = plain_material(
        (struct color){ (float)tint.x + 0.5f, (float)tint.y + 0.5f, (float)tint.z + 0.5f });
    material.model = kind % 4 == 3 ? MATERIAL_PBR : MATERIAL_CLASSIC;
    material.metallic = (float)random_share(seed);
    material.roughness = (float)random_between(seed, 0.2, 1);
    material.specular = color_grey(kind % 4 ? 0.6f : 0);
    material.shininess = kind % 4 == 1 ? 300 : 20;
    material.double_sided = kind % 5 == 0;

    struct mesh mesh;
    ck_assert_int_eq(kind % 3 == 0   ? shape_sphere(&mesh, 0.6, 32)
                     : kind % 3 == 1 ? shape_torus(&mesh, 0.6, 0.2, 32)
                                     : shape_box(&mesh, (struct vec3){ 1, 0.7, 0.5 }),
                     0);
    struct transform *transform = &add_mesh(scene, &mesh, material)->transform;
    transform->translate = random_point(seed, 1.6);
    const struct vec3 axis = random_point(seed, 1);
    transform->rotate = quat_from_axis_angle(axis, random_between(seed, 0, 360));
    transform->scale = (struct vec3){ kind % 2 ? -1.2 : 1, random_between(seed, 0.6, 1.4), 1 };
    transform->shear[0][1] = random_between(seed, -0.4, 0.4);
}

struct scene *make_heap(uint64_t seed, int count)
{
    struct scene *scene = make_scene((struct vec3){ 1, 2, 5 });
    scene->background.color = color_from_hex(0x304050);
    add_light(scene, LIGHT_AMBIENT, 0.1f);
    add_light(scene, LIGHT_DIRECTIONAL, 0.6f)->direction = (struct vec3){ -0.4, -0.8, -0.5 };
    struct light *point = add_light(scene, LIGHT_POINT, 1);
    point->position = (struct vec3){ -3, 2, 3 };
    point->color = (struct color){ 0.5f, 0.7f, 1 };
    memcpy(point->attenuation, (float[]){ 0.5f, 0.1f, 0.05f }, sizeof point->attenuation);
    struct light *spot = add_light(scene, LIGHT_SPOT, 0.7f);
    spot->position = (struct vec3){ 3, 3, 2 };
    spot->direction = (struct vec3){ -3, -3.5, -2 };
    spot->angle = 25;
    spot->inner_angle = 15;

    struct mesh floor;
    ck_assert_int_eq(shape_plane(&floor, 400, 400, 3), 0);
    add_mesh(scene, &floor, plain_material(color_grey(0.4f)))->transform.translate.y = -1.5;
    for (int i = 0; i < count; i++)
        add_random_thing(scene, i, &seed);
    return scene;
}

struct picture make_picture(int32_t width, int32_t height)
{
    uint32_t *pixels = allocate_aligned((size_t)width * (size_t)height, sizeof *pixels);
    ck_assert_ptr_nonnull(pixels);
    return (struct picture){ width, height, pixels };
}

struct frame_report draw_next(struct picture *picture, struct renderer *renderer,
                              struct render_target *target, const struct frame_request *request)
{
    const struct framebuffer buffer = { picture->pixels, picture->width, picture->height,
                                        (size_t)picture->width * 4, PIXEL_FORMAT_XRGB8888 };
    struct frame_report report;
    ck_assert_int_eq(renderer_draw(renderer, target, request, &buffer, &report), 0);
    return report;
}

struct frame_report draw_into(struct picture *picture, struct renderer *renderer,
                              const struct frame_request *request)
{
    return draw_next(picture, renderer, NULL, request);
}

struct picture draw_scene(struct scene *scene, int simd, int32_t width, int32_t height)
{
    prepare(scene);
    struct renderer *renderer = make_renderer(simd, 2);
    struct picture picture = make_picture(width, height);
    draw_into(&picture, renderer, &(struct frame_request){ .scene = scene });
    renderer_destroy(renderer);
    return picture;
}

uint32_t pixel_at(const struct picture *picture, int32_t x, int32_t y)
{
    return picture->pixels[(ptrdiff_t)y * picture->width + x] & 0xffffff;
}

uint32_t encode(struct color color)
{
    return (uint32_t)srgb_byte_from_linear(color.r) << 16 |
           (uint32_t)srgb_byte_from_linear(color.g) << 8 | srgb_byte_from_linear(color.b);
}

int largest_difference(uint32_t a, uint32_t b)
{
    int largest = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        const int difference = abs((int)(a >> shift & 255) - (int)(b >> shift & 255));
        largest = MAX(largest, difference);
    }
    return largest;
}

void assert_same(const struct picture *a, const struct picture *b)
{
    ck_assert_int_eq(a->width, b->width);
    ck_assert_int_eq(a->height, b->height);
    for (int32_t i = 0; i < a->width * a->height; i++)
        if (a->pixels[i] != b->pixels[i])
            ck_abort_msg("pixel (%d, %d) is %08x in one picture and %08x in the other",
                         i % a->width, i / a->width, a->pixels[i], b->pixels[i]);
}

double measure_psnr(const struct picture *a, const struct picture *b)
{
    double sum = 1e-9;
    for (int32_t i = 0; i < a->width * a->height; i++)
        for (int shift = 0; shift < 24; shift += 8) {
            const int off = (int)(a->pixels[i] >> shift & 255) - (int)(b->pixels[i] >> shift & 255);
            sum += off * off;
        }
    return 10 * log10(255.0 * 255 * 3 * a->width * a->height / sum);
}
