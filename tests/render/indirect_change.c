/* Global illumination while the scene changes, and while it is traced in the background. */
#include <unistd.h>

#include "render/indirect_scene.h"

enum { BLOCK = 1, BESIDE_BLOCK = 52, MIDDLE = SIDE / 2 };

static const struct color red = { 1, 0, 0 };

static struct scene *make_red_block(radiance_function *sky)
{
    struct scene *scene = make_wall(sky);
    add_block(scene, (struct vec3){ 0, 0, 0.5 }, (struct vec3){ 1, 2, 1 }, red);
    prepare(scene);
    return scene;
}

static double light_without_waiting(struct scene *scene, int64_t pixels)
{
    scene_pose(scene, scene->time, NULL);
    return scene_illuminate(scene, &(struct illumination_request){ .pixels = pixels });
}

static uint32_t beside_block(struct picture picture)
{
    const uint32_t pixel = pixel_at(&picture, BESIDE_BLOCK, MIDDLE);
    free(picture.pixels);
    return pixel;
}

static void assert_same_and_free(struct picture a, struct picture b)
{
    assert_same(&a, &b);
    free(a.pixels);
    free(b.pixels);
}

enum block_change { MOVES, HIDES, TURNS_BLUE, CHANGE_COUNT };

static void change_block(struct scene *scene, enum block_change change)
{
    if (change == MOVES)
        scene->nodes.items[BLOCK].transform.translate.x -= 1.4;
    else if (change == HIDES)
        scene->nodes.items[BLOCK].visible = false;
    else
        scene->materials.items[BLOCK].color = (struct color){ 0, 0, 1 };
    scene_touch(scene);
}

LOOP_TEST(a_change_leaves_no_tint_in_the_next_frame_and_no_trace_in_the_end, CHANGE_COUNT)
{
    struct scene *scene = make_red_block(even_sky), *fresh = make_red_block(even_sky);
    const uint32_t before = beside_block(draw_traced(scene, 0, FEW_PIXELS));
    ck_assert_uint_gt(before >> 16, (before & 255) + 25);

    change_block(scene, _i);
    ck_assert_double_lt(light_without_waiting(scene, FEW_PIXELS), 1);
    const uint32_t after = beside_block(draw_as_lit(scene, 0));
    ck_assert_int_le(largest_difference(after >> 16, after & 255), 1);
    ck_assert_int_eq((after & 255) > 250, _i != TURNS_BLUE);

    change_block(fresh, _i);
    assert_same_and_free(draw_traced(scene, 0, FEW_PIXELS), draw_traced(fresh, 0, FEW_PIXELS));
    scene_destroy(scene);
    scene_destroy(fresh);
}
END_TEST

TEST(a_part_that_keeps_moving_is_not_traced_again_and_still_shades)
{
    struct scene *scene = make_red_block(even_sky);
    uint32_t pixel = 0;
    for (int i = 0; i < 3; i++) {
        scene->nodes.items[BLOCK].transform.translate.x = 0.01 * i;
        scene_touch(scene);
        pixel = beside_block(draw_traced(scene, 0, FEW_PIXELS));
    }
    ck_assert(!scene->draws.items[BLOCK].is_traced);
    ck_assert_uint_lt(pixel & 255, 225);
    scene_destroy(scene);
}
END_TEST

TEST(light_from_the_background_fades_in_to_what_any_number_of_workers_trace)
{
    struct scene *scene = make_red_block(lamp_sky), *other = make_red_block(lamp_sky);
    ck_assert_double_lt(light_without_waiting(scene, MANY_PIXELS), 1);
    ck_assert_ptr_null(scene->indirect.latest.field);
    while (!scene->indirect.latest.field) {
        usleep(10000);
        ck_assert_double_lt(light_without_waiting(scene, MANY_PIXELS), 1);
    }
    ck_assert_float_eq(scene->indirect.strength, 0);
    while (isfinite(light_without_waiting(scene, MANY_PIXELS))) {
        ck_assert_ptr_nonnull(scene->indirect.latest.field);
        usleep(10000);
    }

    struct pool *pool = pool_create(5);
    scene_illuminate(other, &(struct illumination_request){ MANY_PIXELS, true, pool });
    pool_destroy(pool);
    assert_same_and_free(draw_as_lit(scene, 0), draw_as_lit(other, 0));
    scene_destroy(scene);
    scene_destroy(other);
}
END_TEST

TEST(the_full_light_fades_in_from_the_draft)
{
    struct scene *scene = make_red_block(lamp_sky);
    const struct indirect_light *indirect = &scene->indirect;
    while (light_without_waiting(scene, MANY_PIXELS) < 1 && !indirect->earlier.field)
        usleep(10000);
    ck_assert_ptr_nonnull(indirect->earlier.field);
    ck_assert_float_eq(indirect->strength, 0);
    struct picture start = draw_as_lit(scene, 0);
    scene->indirect.strength = 1;
    struct picture end = draw_as_lit(scene, 0);
    ck_assert_int_ne(memcmp(start.pixels, end.pixels, sizeof(uint32_t[SIDE][SIDE])), 0);
    free(end.pixels);

    scene->indirect.latest = indirect->earlier;
    scene->indirect.earlier.field = NULL;
    assert_same_and_free(start, draw_as_lit(scene, 0));
    scene_destroy(scene);
}
END_TEST

LOOP_TEST(a_scene_can_be_dropped_or_its_light_turned_off_while_it_is_traced, 2)
{
    struct scene *scene = make_red_block(even_sky);
    for (int i = 0; i < 2; i++) {
        usleep(i * 110000);
        scene_illuminate(scene, &(struct illumination_request){ .pixels = 1 << 20 });
    }
    scene->settings.global_illumination = _i;
    ck_assert_int_eq(isfinite(light_without_waiting(scene, FEW_PIXELS)) != 0, _i);
    ck_assert_int_eq(scene->illumination != NULL, _i);
    scene_destroy(scene);
}
END_TEST

static struct scene *make_turntable(double speed, double degrees)
{
    struct scene *scene = make_wall(lamp_sky);
    add_block(scene, (struct vec3){ 0, 0, 0.5 }, (struct vec3){ 1, 2, 1 }, red)->parent = 0;
    scene->nodes.items[0].motion.spin_speed = speed;
    scene->nodes.items[0].transform.rotate =
        quat_from_axis_angle((struct vec3){ 0, 1, 0 }, degrees);
    prepare(scene);
    scene_pose(scene, 1, NULL);
    return scene;
}

TEST(a_model_on_a_turntable_is_lit_as_if_it_stood_at_that_angle)
{
    struct scene *spun = make_turntable(-30, 0), *stood = make_turntable(0, -30);
    struct picture a = draw_traced(spun, 0, MANY_PIXELS), b = draw_traced(stood, 0, MANY_PIXELS);
    ck_assert(spun->draws.items[BLOCK].is_traced);
    for (int32_t x = 12; x < SIDE - 12; x++)
        ck_assert_int_le(largest_difference(pixel_at(&a, x, MIDDLE), pixel_at(&b, x, MIDDLE)), 12);
    free(a.pixels);
    free(b.pixels);
    scene_destroy(spun);
    scene_destroy(stood);
}
END_TEST

/* The block swings from the right of the wall to its left, and only its tiles are drawn again. */
SIMD_TEST(the_shade_of_an_animated_part_goes_with_it, 1)
{
    enum { LARGE = 8 * SIDE };
    struct scene *scene = make_wall(even_sky);
    struct node *block =
        add_block(scene, (struct vec3){ 0, 1, 0.25 }, (struct vec3){ 0.5, 0.5, 0.5 }, red);
    block->transform.pivot.y = -1;
    block->motion.sway_angle = 90;
    block->motion.sway_period = 4;
    prepare(scene);
    struct renderer *renderer = make_renderer(_i, 2);
    struct render_target *target = render_target_create();
    struct picture running = make_picture(LARGE, LARGE), whole = make_picture(LARGE, LARGE);
    struct frame_request request = { .scene = scene };
    for (int frame = 0; frame < 4; frame++) {
        scene_pose(scene, frame % 2 ? 1 : 3, NULL);
        scene_illuminate(scene, &(struct illumination_request){ FEW_PIXELS, true, NULL });
        request.held_frame = draw_next(&running, renderer, target, &request).frame;
        const int32_t near = LARGE / 2 + (frame % 2 ? -1 : 1) * LARGE * 13 / 40;
        ck_assert_uint_lt(pixel_at(&running, near, LARGE / 2) & 255, 230);
        ck_assert_uint_gt(pixel_at(&running, LARGE - near, LARGE / 2) & 255, 250);
    }
    draw_into(&whole, renderer, &(struct frame_request){ .scene = scene });
    assert_same_and_free(running, whole);
    render_target_destroy(target);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
END_TEST
