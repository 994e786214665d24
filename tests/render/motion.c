/* The steps of lowered quality, against the full picture. */
#include "render/fixture.h"

enum { WIDTH = 323, HEIGHT = 197 };

/* A scene that is drawn frame after frame at one step, and at full quality beside it. */
struct motion_run {
    struct scene *scene;
    struct renderer *renderer;
    struct render_target *target;
    struct picture lowered, full;
};

static struct motion_run begin_run(struct scene *scene, int simd)
{
    scene->settings.samples = 4;
    prepare(scene);
    return (struct motion_run){ scene, make_renderer(simd, 2), render_target_create(),
                                make_picture(WIDTH, HEIGHT), make_picture(WIDTH, HEIGHT) };
}

static void draw_both(struct motion_run *run, enum render_quality quality, double seconds)
{
    scene_touch(run->scene);
    scene_pose(run->scene, seconds, NULL);
    draw_next(&run->lowered, run->renderer, run->target,
              &(struct frame_request){ .scene = run->scene, .quality = quality });
    draw_into(&run->full, run->renderer, &(struct frame_request){ .scene = run->scene });
}

static void end_run(struct motion_run *run)
{
    free(run->lowered.pixels);
    free(run->full.pixels);
    render_target_destroy(run->target);
    renderer_destroy(run->renderer);
    scene_destroy(run->scene);
}

SIMD_TEST(each_step_stays_near_the_full_picture_and_below_the_last, 1)
{
    static const double least[QUALITY_COUNT] = { 100, 42, 36, 28, 25 };
    struct scene *scene = make_heap(5, 9);
    scene->cameras.items->orbit = 30;
    scene->materials.items[2].alpha_mode = scene->materials.items[3].alpha_mode = ALPHA_BLEND;
    scene->materials.items[2].opacity = scene->materials.items[3].opacity = 0.5f;
    struct motion_run run = begin_run(scene, _i);
    double last = INFINITY;
    for (enum render_quality quality = QUALITY_FULL; quality < QUALITY_COUNT; quality++) {
        for (int frame = 0; frame < 3; frame++)
            draw_both(&run, quality, frame / 60.0);
        const double now = measure_psnr(&run.lowered, &run.full);
        ck_assert_double_gt(now, least[quality]);
        ck_assert_double_lt(now, last);
        last = now;
    }
    end_run(&run);
}

/* It is half a pixel wide, of the wall's own material, and passes through every column of a patch.
 */
SIMD_TEST(a_wire_never_slips_between_the_shaded_pixels, 2)
{
    struct scene *scene = make_flat_scene(WIDTH, HEIGHT);
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    add_card(scene, (struct vec3){ 0 }, WIDTH, HEIGHT, plain_material(color_grey(1)));
    struct node *wire =
        add_card(scene, (struct vec3){ 0 }, 2, HEIGHT, plain_material(color_grey(1)));
    wire->material = 0;
    wire->transform.rotate = quat_from_axis_angle((struct vec3){ 0, 1, 0 }, 75);
    struct motion_run run = begin_run(scene, _i / 2);
    for (int32_t x = 100; x < 104; x++) {
        wire->transform.translate = (struct vec3){ x + 0.25, 0, 40 };
        draw_both(&run, QUALITY_ADAPTIVE + _i % 2, 0);
        ck_assert_uint_lt(pixel_at(&run.full, x, 50) & 255, 220);
        for (int32_t y = 48; y < 52; y++)
            ck_assert_int_le(
                largest_difference(pixel_at(&run.lowered, x, y), pixel_at(&run.full, x, y)), 1);
    }
    end_run(&run);
}

/* A painted line two pixels wide falls between the corners of patches in one frame of four. */
SIMD_TEST(a_moving_line_in_a_texture_is_followed_and_leaves_no_ghost, 2)
{
    uint32_t stripe[128];
    for (int i = 0; i < 128; i++)
        stripe[i] = i / 2 == 30 ? 0xffffffff : 0xff000000;
    struct scene *scene = make_flat_scene(WIDTH, HEIGHT);
    struct material painted = unlit_material(color_grey(1));
    painted.maps[MAP_COLOR].image = add_image(scene, 128, 1, stripe);
    struct node *card = add_card(scene, (struct vec3){ 0, -1e3, 0 }, 128, 4e3, painted);
    struct motion_run run = begin_run(scene, _i / 2);
    for (int32_t shift = 0; shift < 10; shift++) {
        card->transform.translate.x = shift;
        draw_both(&run, QUALITY_ADAPTIVE + _i % 2, 0);
        for (int32_t x = 50; x < 80; x++)
            assert_pixel(&run.lowered, x, 101, color_grey(x == 60 + shift || x == 61 + shift), 2);
    }
    end_run(&run);
}

/* Otherwise it would shimmer as the buffers take turns. */
LOOP_TEST(what_stands_still_is_the_same_in_every_buffer, QUALITY_COUNT - 1)
{
    struct scene *scene = make_heap(5, 9);
    struct motion_run run = begin_run(scene, best_simd());
    struct frame_request request = { .scene = scene, .quality = QUALITY_ADAPTIVE + _i };
    scene->cameras.items->eye.x += 0.1;
    const uint64_t held = draw_next(&run.full, run.renderer, run.target, &request).frame;
    scene->cameras.items->eye.x -= 0.1;
    draw_next(&run.lowered, run.renderer, run.target, &request);
    request.held_frame = held;
    ck_assert_uint_gt(draw_next(&run.full, run.renderer, run.target, &request).tiles_drawn, 0);
    assert_same(&run.lowered, &run.full);
    end_run(&run);
}
