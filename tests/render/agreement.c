/* The vector renderer against the reference, on seeded heaps. */
#include "render/reference.h"

enum { WIDTH = 163, HEIGHT = 101, THINGS = 9 };

/* Each test runs for every build of the kernels, with one sample and with four. */
#define HEAP_TEST(name) SIMD_TEST(name, 2)

static struct scene *heap_for(int run)
{
    struct scene *scene = make_heap(100 * (uint64_t)run, THINGS);
    scene->settings.samples = run % 2 ? 4 : 1;
    return scene;
}

static void compare(struct scene *scene, int run)
{
    assert_agrees_with_reference(scene, run / 2, WIDTH, HEIGHT);
}

HEAP_TEST(phong_shading_agrees)
{
    compare(heap_for(_i), _i);
}

/* Its triangles are a few pixels each, so that the samples of most pixels merge. */
SIMD_TEST(a_finely_cut_ring_agrees, 1)
{
    struct scene *scene = make_scene((struct vec3){ 0, 2, 3 });
    struct material material = plain_material((struct color){ 0.8f, 0.4f, 0.2f });
    material.specular = color_grey(0.5f);
    struct mesh mesh;
    ck_assert_int_eq(shape_torus(&mesh, 1, 0.4, 96), 0);
    add_mesh(scene, &mesh, material);
    add_light(scene, LIGHT_DIRECTIONAL, 0.9f)->direction = (struct vec3){ -0.5, -1, -0.3 };
    scene->settings.samples = 4;
    scene->settings.detail = DETAIL_FULL;
    assert_agrees_with_reference(scene, _i, WIDTH, HEIGHT);
}

HEAP_TEST(gouraud_shading_agrees)
{
    struct scene *scene = heap_for(_i);
    scene->settings.shading = SHADING_GOURAUD;
    compare(scene, _i);
}

HEAP_TEST(flat_shading_with_mirror_highlights_agrees)
{
    struct scene *scene = heap_for(_i);
    scene->settings.shading = SHADING_FLAT;
    scene->settings.highlight = HIGHLIGHT_PHONG;
    compare(scene, _i);
}

HEAP_TEST(near_and_far_planes_through_the_heap_agree)
{
    struct scene *scene = heap_for(_i);
    scene->cameras.items->near = 4.6;
    scene->cameras.items->far = 6.5;
    scene->cameras.items->shift[0] = 0.1;
    scene->cameras.items->shift[1] = -0.15;
    compare(scene, _i);
}

HEAP_TEST(oblique_projection_agrees)
{
    struct scene *scene = heap_for(_i);
    struct camera *camera = scene->cameras.items;
    camera->projection = PROJECTION_ORTHOGRAPHIC;
    camera->oblique[0] = 0.35;
    camera->oblique[1] = 0.2;
    camera->shift[0] = -0.1;
    compare(scene, _i);
}

HEAP_TEST(textures_in_fog_agree)
{
    struct scene *scene = heap_for(_i);
    const int32_t image = add_random_image(scene, 8, 8, 7);
    for (size_t i = 0; i < scene->materials.count; i++)
        scene->materials.items[i].maps[MAP_COLOR].image = image;
    struct map *floor = &scene->materials.items[0].maps[MAP_COLOR];
    floor->transform[0][0] = floor->transform[1][1] = 90;
    scene->fog = (struct fog){ true, color_from_hex(0x8090a0), 4, 30 };
    compare(scene, _i);
}

HEAP_TEST(intersecting_glass_agrees)
{
    struct scene *scene = heap_for(_i);
    for (size_t i = 1; i < scene->materials.count; i++) {
        scene->materials.items[i].alpha_mode = i % 4 ? ALPHA_BLEND : ALPHA_OPAQUE;
        scene->materials.items[i].opacity = i % 4 ? 0.2f * (float)(i % 4) : 1;
    }
    compare(scene, _i);
}

HEAP_TEST(dozens_of_culled_lights_agree)
{
    struct scene *scene = heap_for(_i);
    uint64_t seed = 5;
    for (int i = 0; i < 40; i++) {
        struct light *light = add_light(scene, i % 3 ? LIGHT_POINT : LIGHT_SPOT, 0.3f);
        light->position = random_point(&seed, 4);
        light->direction = random_point(&seed, 1);
        light->angle = (float)random_between(&seed, 20, 120);
        light->inner_angle = 10;
        light->range = i % 2 ? 2.5f : 0;
        light->attenuation[2] = i % 4 ? 1 : 300;
    }
    compare(scene, _i);
}

LOOP_TEST(microns_and_survey_coordinates_agree, 2)
{
    const double size = _i ? 1e-7 : 1;
    const struct vec3 place = _i ? (struct vec3){ 0 } : (struct vec3){ 5e6, 300, -4e6 };
    struct scene *scene = make_scene(vec3_add(place, (struct vec3){ size, size, 3 * size }));
    scene->cameras.items->target = place;
    scene->cameras.items->near *= size;
    scene->cameras.items->far *= size;
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    add_ball(scene, place, size, plain_material(color_grey(0.8f)));
    assert_agrees_with_reference(scene, best_simd(), WIDTH, HEIGHT);
}
