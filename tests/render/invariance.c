/* What must not change the picture: threads, culling and partial redraws. */
#include "render/fixture.h"

enum { WIDTH = 331, HEIGHT = 203 };

static struct scene *make_busy_heap(int run)
{
    struct scene *scene = make_heap(31 + (uint64_t)run, 40);
    scene->settings.samples = run % 2 ? 4 : 1;
    scene->settings.shadows = true;
    scene->materials.items[3].alpha_mode = ALPHA_BLEND;
    scene->materials.items[3].opacity = 0.5f;
    scene->materials.items[5].maps[MAP_COLOR].image = add_random_image(scene, 64, 32, 3);
    /* The same ball twice, so that every depth is a tie. */
    add_ball(scene, (struct vec3){ 0, 1, 2 }, 0.4, plain_material((struct color){ 1, 0, 0 }));
    add_ball(scene, (struct vec3){ 0, 1, 2 }, 0.4, plain_material((struct color){ 0, 1, 0 }));
    prepare(scene);
    return scene;
}

SIMD_TEST(any_number_of_threads_gives_the_same_bits, 2)
{
    static const uint32_t threads[] = { 1, 2, 7 };
    struct scene *scene = make_busy_heap(_i);
    struct picture first = make_picture(WIDTH, HEIGHT), other = make_picture(WIDTH, HEIGHT);
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        struct renderer *renderer = make_renderer(_i / 2, threads[i]);
        draw_into(i ? &other : &first, renderer, &(struct frame_request){ .scene = scene });
        if (i)
            assert_same(&first, &other);
        renderer_destroy(renderer);
    }
    free(first.pixels);
    free(other.pixels);
    scene_destroy(scene);
}

/* With many workers, its one tile is cut into bands. Runs: with one sample; with four, and glass.
 */
SIMD_TEST(a_dense_tile_that_workers_share_gives_the_same_bits, 2)
{
    struct scene *scene = make_flat_scene(WIDTH, HEIGHT);
    scene->settings.samples = _i % 2 ? 4 : 1;
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    uint64_t seed = 1;
    for (int i = 0; i < 40; i++) {
        struct material material = plain_material(color_grey(0.2f + 0.02f * (float)i));
        material.specular = color_grey(0.5f);
        material.alpha_mode = _i % 2 && i % 8 == 0 ? ALPHA_BLEND : ALPHA_OPAQUE;
        material.opacity = 0.5f;
        add_ball(scene, vec3_add((struct vec3){ 96, 107, 0 }, random_point(&seed, 20)), 8,
                 material);
    }
    prepare(scene);
    struct picture pictures[] = { make_picture(WIDTH, HEIGHT), make_picture(WIDTH, HEIGHT) };
    uint64_t visits[2];
    for (int i = 0; i < 2; i++) {
        struct renderer *renderer = make_renderer(_i / 2, i ? 5 : 1);
        const struct frame_report report =
            draw_into(&pictures[i], renderer, &(struct frame_request){ .scene = scene });
        visits[i] = report.clusters_drawn + report.clusters_occluded;
        renderer_destroy(renderer);
    }
    assert_same(&pictures[0], &pictures[1]);
    ck_assert_uint_gt(visits[1], visits[0]); /* by the clusters that span bands */
    free(pictures[0].pixels);
    free(pictures[1].pixels);
    scene_destroy(scene);
}

SIMD_TEST(occlusion_culling_never_changes_the_picture, 2)
{
    struct scene *scene = make_busy_heap(_i);
    struct renderer *renderer = make_renderer(_i / 2, 2);
    struct picture pictures[] = { make_picture(WIDTH, HEIGHT), make_picture(WIDTH, HEIGHT) };
    uint64_t seed = (uint64_t)_i * 100, occluded[2] = { 0 };
    for (int jump = 0; jump < 5; jump++) {
        scene->cameras.items->eye = random_point(&seed, 1 + jump);
        for (int culling = 0; culling < 2; culling++) {
            scene->settings.occlusion_culling = culling;
            occluded[culling] +=
                draw_into(&pictures[culling], renderer, &(struct frame_request){ .scene = scene })
                    .clusters_occluded;
        }
        assert_same(&pictures[0], &pictures[1]);
    }
    ck_assert_uint_eq(occluded[0], 0);
    ck_assert_uint_gt(occluded[1], 200);
    free(pictures[0].pixels);
    free(pictures[1].pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

/* A wall at z = 0 with a doorway, and a crowd of balls in the room behind it. */
static struct scene *make_two_rooms(void)
{
    struct scene *scene = make_scene((struct vec3){ 0.5, 0, 5 });
    *ARRAY_APPEND(&scene->rooms) = (struct room){ .box = { { -9, -9, 0 }, { 9, 9, 9 } } };
    *ARRAY_APPEND(&scene->rooms) = (struct room){ .box = { { -9, -9, -9 }, { 9, 9, 0 } } };
    *ARRAY_APPEND(&scene->portals) =
        (struct portal){ { 0, 1 },
                         { { -0.5, -9, 0 }, { 0.5, -9, 0 }, { 0.5, 9, 0 }, { -0.5, 9, 0 } } };
    add_card(scene, (struct vec3){ -9.5, -9, 0 }, 9, 18, unlit_material(color_grey(0.2f)))->room =
        0;
    add_card(scene, (struct vec3){ 0.5, -9, 0 }, 9, 18, unlit_material(color_grey(0.3f)))->room = 0;
    add_light(scene, LIGHT_DIRECTIONAL, 1);
    for (int i = -4; i <= 4; i++)
        add_ball(scene, (struct vec3){ i, 0, -3 }, 0.6, plain_material(color_grey(1)))->room = 1;
    scene->settings.occlusion_culling = false;
    prepare(scene);
    return scene;
}

TEST(portal_culling_never_changes_the_picture)
{
    struct scene *scene = make_two_rooms();
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct picture pictures[] = { make_picture(WIDTH, HEIGHT), make_picture(WIDTH, HEIGHT) };
    uint64_t drawn[2];
    for (int culling = 0; culling < 2; culling++) {
        scene->settings.portal_culling = culling;
        drawn[culling] =
            draw_into(&pictures[culling], renderer, &(struct frame_request){ .scene = scene })
                .clusters_drawn;
    }
    assert_same(&pictures[0], &pictures[1]);
    ck_assert_uint_lt(drawn[1], drawn[0] * 2 / 3);
    free(pictures[0].pixels);
    free(pictures[1].pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

static void assert_damage_covers_change(const struct picture *before, const struct picture *after,
                                        const struct frame_report *report)
{
    for (int32_t i = 0; i < after->width * after->height; i++) {
        bool covered = before->pixels[i] == after->pixels[i];
        for (uint32_t k = 0; !covered && k < report->damage_count; k++)
            covered = rect_contains(report->damage[k], i % after->width, i / after->width);
        if (!covered)
            ck_abort_msg("pixel (%d, %d) changed outside the damage", i % after->width,
                         i / after->width);
    }
}

static void change_something(struct scene *scene, struct sprite *sprite, int step)
{
    if (step % 4 == 3)
        sprite->area = (struct rect){ 20 * step, 5, 20 * step + 30, 40 };
    if (step == 5)
        scene->materials.items[2].color.g = 0;
    if (step == 7 || step == 9)
        scene->nodes.items[2].visible = step == 9;
    if (step == 11)
        scene->cameras.items->eye.x += 0.2;
    scene_touch(scene);
    scene_pose(scene, step * 0.1, NULL);
}

/* Runs: plain; with shadows on the floor; with a contact shadow instead; turned. The
 * full ones are drawn in between by the same renderer, as screenshots are. */
LOOP_TEST(partial_redraws_equal_full_ones, 4)
{
    enum { BUFFERS = 3, STEPS = 14, SIDE = 448 };
    struct scene *scene = make_heap(3, 4);
    for (int side = -2; side <= 2; side += 4) /* these keep the shadow map's frame still */
        add_ball(scene, (struct vec3){ side, 0, -side }, 0.3, plain_material(color_grey(1)))
            ->transform.scale.z = 8;
    struct node *spinner = add_ball(scene, (struct vec3){ 0.5, -1, 1.5 }, 0.2,
                                    plain_material((struct color){ 1, 0.5f, 0 }));
    spinner->transform.pivot.x = 0.3;
    spinner->motion = (struct motion){ .spin_axis = { 0, 1, 0 }, .spin_speed = 300 };
    scene->settings.shadows = _i == 1;
    scene->lights.items[3].casts_shadow = false;
    scene->settings.ground_shadow = _i == 2 ? 0.8f : 0;
    scene->nodes.items[0].part_count = _i != 2;
    prepare(scene);

    struct sprite sprite = { .area = { 0, 0, 9, 9 }, .fill = 0x80402010, .opacity = 255 };
    struct frame_request request = { scene, NULL, &sprite, 1, _i == 3 ? ROTATE_90 : ROTATE_0 };
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct render_target *target = render_target_create();
    struct picture buffers[BUFFERS], whole = make_picture(SIDE, SIDE - 3);
    uint64_t held[BUFFERS] = { 0 };
    uint32_t fewest = UINT32_MAX;
    for (int i = 0; i < BUFFERS; i++)
        buffers[i] = make_picture(SIDE, SIDE - 3);
    for (int step = 0; step < STEPS; step++) {
        change_something(scene, &sprite, step);
        request.held_frame = held[step % BUFFERS];
        const struct frame_report report =
            draw_next(&buffers[step % BUFFERS], renderer, target, &request);
        held[step % BUFFERS] = report.frame;
        fewest = MIN(fewest, report.tiles_drawn);
        assert_damage_covers_change(&whole, &buffers[step % BUFFERS], &report);
        request.held_frame = 0;
        draw_into(&whole, renderer, &request);
        assert_same(&whole, &buffers[step % BUFFERS]);
    }
    ck_assert_uint_lt(fewest, 7 * 7 * 3 / 4);
    for (int i = 0; i < BUFFERS; i++)
        free(buffers[i].pixels);
    free(whole.pixels);
    render_target_destroy(target);
    renderer_destroy(renderer);
    scene_destroy(scene);
}

TEST(a_still_scene_draws_no_tile)
{
    struct scene *scene = make_busy_heap(0);
    struct renderer *renderer = make_renderer(best_simd(), 2);
    struct picture picture = make_picture(WIDTH, HEIGHT);
    struct frame_request request = { .scene = scene };
    struct render_target *target = render_target_create();
    request.held_frame = draw_next(&picture, renderer, target, &request).frame;
    scene_pose(scene, 1, NULL);
    const struct frame_report report = draw_next(&picture, renderer, target, &request);
    ck_assert_uint_eq(report.tiles_drawn, 0);
    ck_assert_uint_eq(report.damage_count, 0);
    ck_assert_uint_eq(report.clusters_drawn, 0);
    render_target_destroy(target);
    free(picture.pixels);
    renderer_destroy(renderer);
    scene_destroy(scene);
}
