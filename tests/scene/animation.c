#include "scene/props.h"

static const double YEAR = 365 * 86400.0;

static double sample(enum interpolation interpolation, double *values, enum repeat repeat, double t)
{
    const struct track track = {
        .property = TRACK_LIGHT_INTENSITY,
        .interpolation = interpolation,
        .key_count = 4,
        .width = 1,
        .times = (double[]){ 1, 2, 4, 5 },
        .values = values,
    };
    double value;
    track_sample(&track, t, repeat, &value);
    return value;
}

TEST(a_matrix_applies_its_parts_in_the_stated_order)
{
    struct transform transform = TRANSFORM_IDENTITY;
    transform.matrix.m[2][3] = 100;
    transform.translate = (struct vec3){ 10, 0, 0 };
    transform.pivot = (struct vec3){ 1, 1, 0 };
    transform.rotate = quat_from_axis_angle((struct vec3){ 0, 0, 5 }, 90);
    transform.shear[0][1] = 0.5;
    transform.scale = (struct vec3){ 2, 4, -1 };
    const struct affine matrix = transform_matrix(&transform);
    /* From the pivot (1, 1, 1); scaled (2, 4, -1); sheared (4, 4, -1); turned (-4, 4, -1). */
    ASSERT_VEC3_WITHIN(1e-12, affine_point(&matrix, (struct vec3){ 2, 2, 1 }), 7, 5, 99);
}

TEST(euler_angles_turn_about_x_then_y_then_z)
{
    const struct quat turn = quat_from_euler((struct vec3){ 90, 90, 90 });
    ASSERT_VEC3_WITHIN(1e-12, quat_rotate(turn, (struct vec3){ 1, 2, 3 }), 3, 2, -1);
}

TEST(slerp_keeps_a_steady_speed_the_short_way_round)
{
    const struct vec3 z = { 0, 0, 1 }, x = { 1, 0, 0 };
    const struct quat turn = quat_slerp(QUAT_IDENTITY, quat_from_axis_angle(z, 240), 0.25);
    ASSERT_VEC3_WITHIN(1e-12, quat_rotate(turn, x), cos(radians(30)), -0.5, 0);
}

TEST(step_and_linear_keys_hold_beyond_their_ends)
{
    double values[] = { 10, 20, 0, 7 };
    ck_assert_double_eq(sample(INTERPOLATION_STEP, values, REPEAT_LOOP, 3.99), 20);
    ck_assert_double_eq(sample(INTERPOLATION_STEP, values, REPEAT_LOOP, 4), 0);
    ck_assert_double_eq(sample(INTERPOLATION_LINEAR, values, REPEAT_LOOP, 2.5), 15);
    ck_assert_double_eq(sample(INTERPOLATION_LINEAR, values, REPEAT_LOOP, 0), 10);
    ck_assert_double_eq(sample(INTERPOLATION_LINEAR, values, REPEAT_LOOP, 9), 7);
}

TEST(cubic_keys_reproduce_a_cubic)
{
    double values[] = { 3, 1, 3, 12, 8, 12, 48, 64, 48, 75, 125, 75 };
    for (int i = 10; i < 50; i += 3)
        ck_assert_double_eq_tol(sample(INTERPOLATION_CUBIC, values, REPEAT_LOOP, i / 10.0),
                                i * i * i / 1000.0, 1e-9);
}

static double smooth_speed(double *values, enum repeat repeat, double t, double step)
{
    return (sample(INTERPOLATION_SMOOTH, values, repeat, t + step) -
            sample(INTERPOLATION_SMOOTH, values, repeat, t)) /
           step;
}

TEST(smooth_keys_have_no_jump_in_speed)
{
    double values[] = { 0, 6, -3, 0 }, held[] = { 0, 5, 5, 9 };
    ck_assert_double_eq(sample(INTERPOLATION_SMOOTH, values, REPEAT_LOOP, 2), 6);
    ck_assert_double_eq_tol(smooth_speed(values, REPEAT_LOOP, 2, 1e-6), -1, 1e-3);
    ck_assert_double_eq_tol(smooth_speed(values, REPEAT_LOOP, 2, -1e-6), -1, 1e-3);
    ck_assert_double_eq_tol(smooth_speed(values, REPEAT_LOOP, 1, 1e-6), 4.5, 1e-3);
    ck_assert_double_eq_tol(smooth_speed(values, REPEAT_LOOP, 5, -1e-6), 4.5, 1e-3);
    ck_assert_double_eq_tol(smooth_speed(values, REPEAT_PING_PONG, 5, -1e-6), 0, 1e-3);
    ck_assert_double_eq(sample(INTERPOLATION_SMOOTH, held, REPEAT_LOOP, 2.7), 5);
}

TEST(clips_loop_bounce_or_stop)
{
    struct clip clip = { .duration = 4, .playing = true, .start = 10, .speed = 2 };
    ck_assert_double_eq(clip_time(&clip, 12.5), 1);
    ck_assert_double_eq(clip_time(&clip, 9.5), 3);
    clip.repeat = REPEAT_PING_PONG;
    ck_assert_double_eq(clip_time(&clip, 12.5), 3);
    clip.repeat = REPEAT_ONCE;
    ck_assert_double_eq(clip_time(&clip, 12.5), 4);
    ck_assert(clip_is_running(&clip, 11.9));
    ck_assert(!clip_is_running(&clip, 12));
    clip.speed = -2;
    ck_assert_double_eq(clip_time(&clip, 10.5), 3);
}

LOOP_TEST(motion_is_as_exact_after_a_year_as_at_first, 2)
{
    struct scene *scene = scene_create();
    const int32_t wheel = scene_add_node(scene, NONE), swing = scene_add_node(scene, NONE);
    const int32_t rim = props_add_cube(scene, wheel, (struct vec3){ 1, 0, 0 });
    const int32_t seat = props_add_cube(scene, swing, (struct vec3){ 0, -1, 0 });
    const int32_t slider = scene_add_node(scene, NONE);
    scene->nodes.items[wheel].motion.spin_speed = 720;
    scene->nodes.items[swing].motion.sway_angle = 30;
    scene->nodes.items[swing].motion.sway_period = 4;
    props_add_track(scene, slider, TRACK_NODE_TRANSLATE, 3, (double[]){ 0, 0, 0, 2, 0, 0 });
    props_prepare(scene);
    for (int frame = 0; frame < 100; frame++) {
        const double t = frame / 60.0, sway = radians(30) * sin(M_PI * t / 2);
        scene_pose(scene, _i * YEAR + t, NULL);
        ASSERT_VEC3_WITHIN(1e-6, props_origin(scene, rim), cos(4 * M_PI * t), 0,
                           -sin(4 * M_PI * t));
        ASSERT_VEC3_WITHIN(1e-6, props_origin(scene, seat), sin(sway), -cos(sway), 0);
        ASSERT_VEC3_WITHIN(1e-6, props_origin(scene, slider), t, 0, 0);
    }
    ck_assert(scene_is_moving(scene, YEAR));
    scene_destroy(scene);
}

TEST(tracks_reach_lights_cameras_and_colours)
{
    struct scene *scene = scene_create();
    struct light light;
    light_init(&light, LIGHT_SPOT);
    light.node = props_add_cube(scene, NONE, (struct vec3){ 0, 5, 0 });
    scene_add_light(scene, &light);
    props_add_material(scene, color_grey(1));
    props_add_track(scene, 0, TRACK_LIGHT_POSITION, 3, (double[]){ 0, 0, 0, 4, 0, 0 });
    props_add_track(scene, 0, TRACK_LIGHT_INTENSITY, 1, (double[]){ 0, 8 });
    props_add_track(scene, 0, TRACK_CAMERA_EYE, 3, (double[]){ 0, 0, 9, 8, 0, 9 });
    props_add_track(scene, 0, TRACK_MATERIAL_COLOR, 3, (double[]){ 1, 0, 0, 0, 0, 1 });
    props_prepare(scene);
    const uint64_t revision = scene->pose_revision;
    scene_pose(scene, 0.5, NULL);
    ASSERT_VEC3_WITHIN(1e-12, scene->lights.items[0].world_position, 1, 5, 0);
    ck_assert_float_eq(scene->lights.items[0].intensity, 2);
    ASSERT_VEC3_WITHIN(1e-12, camera_view(scene, scene->cameras.items, 0, 1).eye, 2, 0, 9);
    ck_assert_float_eq(scene->materials.items[0].color.b, 0.25f);
    ck_assert_uint_eq(scene->pose_revision, revision);
    scene_destroy(scene);
}

TEST(another_clip_puts_back_what_the_last_one_moved)
{
    struct scene *scene = scene_create();
    const int32_t node = props_add_cube(scene, NONE, (struct vec3){ 7, 0, 0 });
    props_add_track(scene, node, TRACK_NODE_TRANSLATE, 3, (double[]){ 0, 0, 0, 0, 2, 0 });
    props_add_track(scene, node, TRACK_NODE_SCALE, 3, (double[]){ 1, 1, 1, 21, 21, 21 });
    scene->clips.items[0].model = scene->clips.items[1].model = node;
    scene->clips.items[1].playing = false;
    props_prepare(scene);
    scene_play_clip(scene, 1, 100.25);
    scene_pose(scene, 101.25, NULL);
    ck_assert(!scene->clips.items[0].playing);
    ASSERT_VEC3_WITHIN(0, props_origin(scene, node), 7, 0, 0);
    ck_assert_double_eq_tol(scene->reach.high.x, 18, 1e-9);
    scene_destroy(scene);
}

TEST(a_crowd_is_posed_alike_on_any_number_of_threads)
{
    struct scene *scene = scene_create();
    struct pool *pool = pool_create(3);
    for (int i = 0; i < 700; i++) {
        const int32_t hub = scene_add_node(scene, NONE), arm = scene_add_node(scene, hub);
        scene->nodes.items[hub].motion.spin_speed = i;
        props_add_track(scene, arm, TRACK_NODE_TRANSLATE, 3, (double[]){ 0, 0, 0, 2, 2 * i, 0 });
    }
    ck_assert_int_eq(scene_prepare(scene, pool, NULL), 0);
    scene_pose(scene, 1, pool);
    for (int i = 0; i < 700; i++)
        ASSERT_VEC3_WITHIN(1e-9, props_origin(scene, 2 * i + 1), cos(radians(i)), i,
                           -sin(radians(i)));
    pool_destroy(pool);
    scene_destroy(scene);
}
