/* Gaussian splats against a plain reference, alone and among meshes. */
#include "render/splat_reference.h"
#include "render/target.h"

enum { WIDTH = 150, HEIGHT = 100 };

struct splat_recipe {
    uint32_t count, degree;
    double reach;             /* of their centres */
    double smallest, largest; /* standard deviations */
};

static const struct splat_recipe usual = { 1500, 3, 1, 0.004, 0.15 };
static const struct vec3 EYE = { 1, 1.5, 4 };

static struct mesh make_splats(struct splat_recipe recipe)
{
    struct mesh mesh;
    uint64_t seed = recipe.count;
    ck_assert_int_eq(mesh_init_splats(&mesh, recipe.count, recipe.degree), 0);
    mesh.harmonic_unit = 0.002f;
    for (uint32_t i = 0; i < recipe.count; i++) {
        struct splat *splat = &mesh.splats[i];
        const struct vec3 axis = random_point(&seed, 0.57);
        mesh.indices[i] = i;
        vec3_to_floats(random_point(&seed, recipe.reach), mesh.positions[i]);
        vec3_to_floats(axis, splat->rotation);
        splat->rotation[3] = (float)sqrt(1 - vec3_dot(axis, axis));
        splat->opacity = (float)random_between(&seed, 0.05, 1);
        for (int k = 0; k < 3; k++) {
            splat->color[k] = (float)random_between(&seed, -0.1, 1.1);
            splat->scale[k] =
                (float)exp(random_between(&seed, log(recipe.smallest), log(recipe.largest)));
        }
    }
    for (size_t i = 0; i < recipe.count * mesh_harmonic_bytes(&mesh); i++)
        mesh.harmonics[i] = (int8_t)random_between(&seed, -127, 127);
    return mesh;
}

static struct node *add_splats(struct scene *scene, struct splat_recipe recipe)
{
    struct mesh mesh = make_splats(recipe);
    return add_mesh(scene, &mesh, plain_material(color_grey(1)));
}

/* The splats are the last node. The rest is drawn without them, and they are blended over that. */
static void assert_agrees(struct scene *scene, struct splat_recipe recipe, int simd,
                          const double *distances)
{
    struct picture drawn = draw_scene(scene, simd, WIDTH, HEIGHT);
    struct node *node = &scene->nodes.items[scene->nodes.count - 1];
    node->visible = false;
    struct picture expected = draw_scene(scene, simd, WIDTH, HEIGHT);
    ck_assert_double_lt(measure_psnr(&drawn, &expected), 30);
    struct mesh mesh = make_splats(recipe);
    reference_blend_splats(&expected, &mesh, &node->world, scene->cameras.items, distances);
    ck_assert_double_gt(measure_psnr(&drawn, &expected), 42);
    mesh_finish(&mesh);
    free(drawn.pixels);
    free(expected.pixels);
    scene_destroy(scene);
}

static const struct splat_recipe recipes[] = {
    { 1500, 3, 1, 0.004, 0.15 }, { 300, 2, 1, 0.0001, 1 }, /* needles and discs */
    { 40, 1, 2, 0.5, 30 },                                 /* wider than the screen */
    { 1500, 0, 6, 0.05, 0.3 },                             /* all around the eye */
    { 5000, 0, 1, 1e-6, 1e-5 },                            /* far below a pixel */
    { 1, 0, 0.1, 0.5, 0.9 },
};

SIMD_TEST(splats_follow_the_equations, COUNT_OF(recipes))
{
    const struct splat_recipe recipe = recipes[_i % COUNT_OF(recipes)];
    struct scene *scene = make_scene(EYE);
    scene->background.color = (struct color){ 0.1f, 0.4f, 0.7f };
    add_splats(scene, recipe);
    assert_agrees(scene, recipe, _i / (int)COUNT_OF(recipes), NULL);
}
END_TEST

SIMD_TEST(splats_take_a_transform_that_stretches_and_mirrors, 1)
{
    struct scene *scene = make_scene(EYE);
    struct node *node = add_splats(scene, usual);
    node->transform.translate = (struct vec3){ 0.3, 0, -1 };
    node->transform.rotate = (struct quat){ 0.5, 0.5, 0.5, 0.5 };
    node->transform.scale = (struct vec3){ -1, 2, 0.7 };
    assert_agrees(scene, usual, _i, NULL);
}
END_TEST

/* A wall through the middle of the cloud, over the left half of the picture. */
SIMD_TEST(a_mesh_hides_the_splats_behind_it_and_no_others, 3)
{
    static double distances[WIDTH * HEIGHT];
    struct scene *scene = make_scene((struct vec3){ 0, 0, 4 });
    scene->settings.samples = 1U << 2 * (_i % 3);
    scene->background.color = color_grey(0.5f);
    add_card(scene, (struct vec3){ -9, -9, 0.1 }, 9, 18, unlit_material(color_from_hex(0xc04020)));
    add_splats(scene, usual);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        distances[i] = i % WIDTH < WIDTH / 2 ? 3.9 : INFINITY;
    assert_agrees(scene, usual, _i / 3, distances);
}
END_TEST

/* Deep enough to be opaque, all of one colour, and behind z = 0. */
static void add_green_cloud(struct scene *scene)
{
    struct mesh mesh = make_splats((struct splat_recipe){ 40, 0, 1, 500, 501 });
    for (uint32_t i = 0; i < mesh.vertex_count; i++)
        memcpy(mesh.splats[i].color, (float[]){ 0, 1, 0 }, sizeof mesh.splats->color);
    add_mesh(scene, &mesh, plain_material(color_grey(1)))->transform.translate.z = -5;
}

SIMD_TEST(an_outline_in_front_of_splats_is_smooth_and_has_no_halo, 1)
{
    struct scene *scene = make_flat_scene(16, 16);
    scene->settings.samples = 4;
    scene->background.color = (struct color){ 0, 0, 1 };
    add_card(scene, (struct vec3){ 0, 0, 0 }, 8.5, 16, unlit_material((struct color){ 1, 0, 0 }));
    add_green_cloud(scene);
    struct picture picture = draw_scene(scene, _i, 16, 16);
    ck_assert_int_le(largest_difference(pixel_at(&picture, 7, 8), 0xff0000), 1);
    ck_assert_int_le(largest_difference(pixel_at(&picture, 8, 8), 0x808000), 2);
    ck_assert_int_le(largest_difference(pixel_at(&picture, 9, 8), 0x00ff00), 2);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

SIMD_TEST(splats_show_through_a_pane_and_hide_the_wall_behind_them, 1)
{
    struct scene *scene = make_flat_scene(16, 16);
    struct material pane = unlit_material((struct color){ 1, 0, 0 });
    pane.alpha_mode = ALPHA_BLEND;
    pane.opacity = 0.25f;
    add_card(scene, (struct vec3){ 0, 0, 0 }, 16, 16, pane);
    add_card(scene, (struct vec3){ 0, 0, -20 }, 16, 16, unlit_material((struct color){ 0, 0, 1 }));
    add_green_cloud(scene);
    struct picture picture = draw_scene(scene, _i, 16, 16);
    ck_assert_int_le(largest_difference(pixel_at(&picture, 8, 8), 0x40bf00), 2);
    free(picture.pixels);
    scene_destroy(scene);
}
END_TEST

TEST(a_clear_background_takes_the_splats_alpha)
{
    struct scene *scene = make_flat_scene(16, 16);
    struct mesh mesh = make_splats((struct splat_recipe){ 1, 0, 0, 500, 501 });
    mesh.splats[0] = (struct splat){ { 500, 500, 500 }, { 0, 0, 0, 1 }, { 1, 0.5f, 0 }, 0.5f };
    add_mesh(scene, &mesh, plain_material(color_grey(1)));
    prepare(scene);
    uint32_t pixels[16 * 16];
    const struct framebuffer buffer = { .pixels = pixels,
                                        .width = 16,
                                        .height = 16,
                                        .pitch = 16 * sizeof *pixels,
                                        .format = PIXEL_FORMAT_ARGB8888 };
    struct renderer *renderer = make_renderer(best_simd(), 1);
    ck_assert_int_eq(
        renderer_draw(renderer, NULL, &(struct frame_request){ .scene = scene }, &buffer, NULL), 0);
    ck_assert_int_le(abs((int)(pixels[0] >> 24) - 128), 1);
    ck_assert_int_le(largest_difference(pixels[0] & 0xffffff, 0xff8000), 2);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
END_TEST

/* All at one depth, so that only the order of ties decides the picture. */
TEST(splats_look_the_same_on_any_number_of_threads)
{
    struct scene *scene = make_scene((struct vec3){ 0, 0, 3 });
    struct mesh mesh = make_splats((struct splat_recipe){ 40000, 0, 1, 0.01, 0.05 });
    for (uint32_t i = 0; i < mesh.vertex_count; i++)
        mesh.positions[i][2] = 0;
    add_mesh(scene, &mesh, plain_material(color_grey(1)));
    struct picture alone = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    struct picture shared = make_picture(WIDTH, HEIGHT);
    struct renderer *renderer = make_renderer(best_simd(), 5);
    draw_into(&shared, renderer, &(struct frame_request){ .scene = scene });
    assert_same(&alone, &shared);
    renderer_destroy(renderer);
    free(alone.pixels);
    free(shared.pixels);
    scene_destroy(scene);
}
END_TEST

TEST(splats_whose_centres_lie_on_other_screens_reach_into_a_part_of_the_canvas)
{
    enum { X = WIDTH / 2 + 3, Y = HEIGHT / 2 - 5 };
    struct scene *scene = make_scene(EYE);
    add_splats(scene, usual);
    struct picture whole = draw_scene(scene, best_simd(), WIDTH, HEIGHT);
    struct picture part = make_picture(WIDTH - X, HEIGHT - Y);
    struct renderer *renderer = make_renderer(best_simd(), 2);
    draw_into(&part, renderer, &(struct frame_request){ scene, .place = { WIDTH, HEIGHT, X, Y } });
    int worst = 0;
    for (int32_t y = 0; y < part.height; y++)
        for (int32_t x = 0; x < part.width; x++)
            worst = MAX(worst,
                        largest_difference(pixel_at(&part, x, y), pixel_at(&whole, X + x, Y + y)));
    ck_assert_int_le(worst, 1);
    renderer_destroy(renderer);
    free(whole.pixels);
    free(part.pixels);
    scene_destroy(scene);
}
END_TEST

/* More than a tile's queue holds, on a ball whose colour follows the place. */
TEST(merged_splats_look_like_the_many_that_they_stand_for)
{
    struct scene *scene = make_scene((struct vec3){ 0, 0, 12 });
    struct mesh mesh = make_splats((struct splat_recipe){ 80000, 0, 1, 0.005, 0.02 });
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        vec3_to_floats(vec3_normalize(vec3_from_floats(mesh.positions[i])), mesh.positions[i]);
        for (int k = 0; k < 3; k++)
            mesh.splats[i].color[k] = 0.5f + 0.4f * mesh.positions[i][k];
    }
    add_mesh(scene, &mesh, plain_material(color_grey(1)));
    struct picture merged = draw_scene(scene, best_simd(), 64, 64);
    scene->settings.detail = DETAIL_FULL;
    struct picture full = draw_scene(scene, best_simd(), 64, 64);
    ck_assert_int_gt(largest_difference(pixel_at(&full, 32, 32), 0), 200);
    ck_assert_double_gt(measure_psnr(&merged, &full), 34);
    ck_assert_double_lt(measure_psnr(&merged, &full), 80);
    free(merged.pixels);
    free(full.pixels);
    scene_destroy(scene);
}
END_TEST

TEST(a_splat_that_moves_leaves_nothing_of_its_fringe)
{
    struct scene *scene = make_scene((struct vec3){ 0, 0, 4 });
    struct node *node = add_splats(scene, (struct splat_recipe){ 1, 0, 0, 0.6, 0.7 });
    node->transform.translate = (struct vec3){ -1.5, 0.5, 0 };
    prepare(scene);
    struct renderer *renderer = make_renderer(best_simd(), 1);
    struct render_target target = { 0 };
    struct picture kept = make_picture(WIDTH, HEIGHT), fresh = make_picture(WIDTH, HEIGHT);
    struct frame_request request = { .scene = scene };
    for (int i = 0; i < 4; i++) {
        node->transform.translate.x += 0.1;
        scene_touch(scene);
        scene_pose(scene, 0, NULL);
        request.held_frame = draw_next(&kept, renderer, &target, &request).frame;
    }
    draw_into(&fresh, renderer, &(struct frame_request){ .scene = scene });
    assert_same(&kept, &fresh);
    render_target_finish(&target);
    renderer_destroy(renderer);
    free(kept.pixels);
    free(fresh.pixels);
    scene_destroy(scene);
}
END_TEST

/* A faint splat, and then two that together hide more than half. */
TEST(a_ray_stops_where_splats_hide_half_of_what_is_behind)
{
    static const float opacities[] = { 0.1f, 0.3f, 0.4f, 0.9f };
    struct scene *scene = make_scene(EYE);
    struct mesh mesh = make_splats((struct splat_recipe){ 4, 0, 0, 0.05, 0.1 });
    for (int i = 0; i < 4; i++) {
        mesh.positions[i][2] = (float)-i;
        mesh.splats[i].opacity = opacities[i];
    }
    add_mesh(scene, &mesh, plain_material(color_grey(1)))->transform.translate.x = 2;
    prepare(scene);
    struct scene_hit hit;
    ck_assert(scene_pick(scene, (struct ray){ { 2, 0, 5 }, { 0, 0, -1 } }, &hit));
    ck_assert_double_eq_tol(hit.position.z, -2, 1e-6);
    ck_assert_double_eq_tol(hit.normal.z, 1, 1e-6);
    ck_assert(!scene_pick(scene, (struct ray){ { 2.3, 0, 5 }, { 0, 0, -1 } }, &hit));
    ck_assert_uint_eq(scene_take_census(scene).points, 4);
    scene_destroy(scene);
}
END_TEST

/* The cache's bytes are not checked one by one, so no bytes may do harm. */
SIMD_TEST(any_bytes_in_place_of_splats_are_safe_to_draw, 1)
{
    struct scene *scene = make_scene(EYE);
    add_splats(scene, usual);
    struct picture before = draw_scene(scene, _i, WIDTH, HEIGHT);
    const struct splat_cloud *cloud = &scene->geometries.items->clusters->splats;
    const struct splat_layout layout = splat_cloud_layout(cloud);
    uint64_t seed = 5;
    for (size_t i = 0; i < layout.group_bytes; i += 7)
        cloud->groups[i] = (uint8_t)random_between(&seed, 0, 255);
    for (size_t i = 0; i < layout.bounds_count * sizeof *cloud->bounds; i += 23)
        ((uint8_t *)cloud->bounds)[i] = i % 2 ? 255 : (uint8_t)random_between(&seed, 0, 255);
    struct picture after = draw_scene(scene, _i, WIDTH, HEIGHT);
    ck_assert_double_lt(measure_psnr(&before, &after), 30);
    free(before.pixels);
    free(after.pixels);
    scene_destroy(scene);
}
END_TEST

SIMD_TEST(a_section_leaves_out_the_splats_whose_centres_it_holds, 1)
{
    struct scene *cut = make_scene(EYE), *half = make_scene(EYE);
    struct mesh mesh = make_splats(usual);
    for (uint32_t i = 0; i < usual.count; i++)
        mesh.splats[i].opacity = mesh.positions[i][0] > 0.2f ? 0 : mesh.splats[i].opacity;
    add_mesh(half, &mesh, plain_material(color_grey(1)));
    add_splats(cut, usual);
    struct picture expected = draw_scene(half, _i, WIDTH, HEIGHT);
    struct picture drawn = draw_scene(cut, _i, WIDTH, HEIGHT);
    ck_assert_double_lt(measure_psnr(&drawn, &expected), 30);
    cut->cut = (struct half_space){ { 1, 0, 0 }, 0.2 };
    cut->draws.items->is_cut = true;
    struct renderer *renderer = make_renderer(_i, 1);
    draw_into(&drawn, renderer, &(struct frame_request){ .scene = cut });
    ck_assert_double_gt(measure_psnr(&drawn, &expected), 42);
    struct scene_hit hit;
    ck_assert(scene_pick(cut, (struct ray){ { 5, 0, 0 }, { -1, 0, 0 } }, &hit));
    ck_assert_double_lt(hit.position.x, 0.35);
    renderer_destroy(renderer);
    free(drawn.pixels);
    free(expected.pixels);
    scene_destroy(cut);
    scene_destroy(half);
}
END_TEST
