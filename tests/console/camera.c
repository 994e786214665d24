/* Drags and keys. The picture is 40 pixels high, so a drag of one pixel turns the view 5 degrees.
 */
#include "console/booth.h"

static void start(const char *const *overrides)
{
    mock_reset();
    booth_start((struct kiosk_options){ 0 }, overrides);
}

static void zoom(double factor)
{
    booth_feed((struct input_event){ INPUT_ZOOM, .factor = factor });
    booth_run(0.1);
}

TEST(the_model_follows_the_finger_and_a_double_tap_undoes_it_all)
{
    start(NULL);
    booth_drag(INPUT_DRAG, 18, 6);
    ASSERT_AT(booth_view().eye, -10 * cos(radians(30)), 5, 0);
    zoom(2);
    ASSERT_AT(booth_view().eye, -5 * cos(radians(30)), 2.5, 0);
    booth_drag(INPUT_PAN, 8, -4);
    double position[2];
    ck_assert(view_project(kiosk_views(booth.kiosk), 94.0 / 40, (struct vec3){ 0 }, position));
    ck_assert_double_eq_tol(position[0] * 94, 47 + 8, 1e-6);
    ck_assert_double_eq_tol(position[1] * 40, 20 - 4, 1e-6);
    ck_assert(kiosk_status(booth.kiosk).camera_moved);

    booth_feed((struct input_event){ INPUT_DOUBLE_TAP });
    booth_run(0.25);
    ck_assert(booth_view().eye.x < -1 && booth_view().eye.z > 1);
    booth_run(0.5);
    ck_assert(booth_glass_is(NULL) && !kiosk_status(booth.kiosk).camera_moved);
    booth_finish();
}

TEST(the_camera_stays_within_its_limits)
{
    start(NULL);
    booth_drag(INPUT_DRAG, 0, 1000);
    zoom(1e-9);
    ASSERT_AT(booth_view().eye, 0, 50 * sin(radians(89)), 50 * cos(radians(89)));
    booth_finish();

    start(SETTING(
        "camera.limits={azimuth: [-90, 90], elevation: [0, 30], distance: [0.5, 1], pan: false}"));
    booth_drag(INPUT_DRAG, -1000, -1000);
    booth_drag(INPUT_PAN, 10, 10);
    zoom(100);
    ASSERT_AT(booth_view().eye, 5, 0, 0);
    booth_finish();
}

LOOP_TEST(keys_and_flings_go_as_far_at_any_frame_rate, 2)
{
    start(NULL);
    booth.frame_seconds[QUALITY_FULL] = booth.frame_seconds[QUALITY_ONE_SAMPLE] =
        booth.frame_seconds[QUALITY_HALF_SIZE] = _i ? 0.13 : 0;
    const double pressed = mock.now;
    booth_feed((struct input_event){ INPUT_KEY, .key = KEY_LEFT, .pressed = true });
    booth_run(0.7);
    mock.now = pressed + 1;
    booth_feed((struct input_event){ INPUT_KEY, .key = KEY_LEFT });
    booth_run(1);
    ASSERT_AT(booth_view().eye, 10, 0, 0);

    booth_feed((struct input_event){ INPUT_RELEASE, .dx = 90 / 0.35 / 5 });
    booth_run(5);
    ck_assert_double_eq_tol(booth_view().eye.x, 0,
                            0.13); /* it stops when under 2 degrees a second */
    ck_assert_double_gt(booth_view().eye.z, 0);
    booth_finish();
}

TEST(a_press_and_its_release_in_one_read_still_count)
{
    start(NULL);
    booth_hold_key(KEY_RIGHT, 0, 0);
    ASSERT_AT(booth_view().eye, -10 * sin(radians(9)), 0, 10 * cos(radians(9)));
    booth_finish();
}

TEST(with_a_playlist_left_and_right_turn_pages_unless_shifted)
{
    start(NULL);
    booth_feed((struct input_event){ INPUT_SWIPE, .dx = -50 });
    kiosk_set_paging(booth.kiosk, true);
    booth_feed((struct input_event){ INPUT_SWIPE, .dx = -50 });
    booth_hold_key(KEY_LEFT, 0, 1);
    ck_assert_uint_eq(booth.events, 2);
    ASSERT_AT(booth_view().eye, 0, 0, 10);
    booth_hold_key(KEY_LEFT, MODIFIER_SHIFT, 1);
    ASSERT_AT(booth_view().eye, 10, 0, 0);
    booth_finish();
}

TEST(a_touch_stops_the_turntable_where_it_is_and_a_reload_keeps_it_there)
{
    start(SETTING("camera.orbit=90"));
    mock.now = mock.now + 0.9;
    booth_drag(INPUT_DRAG, 0, 0);
    booth_run(0.5);
    const struct vec3 eye = booth_view().eye;
    ck_assert_double_eq_tol(eye.x, 10, 0.01);
    kiosk_set_scene(booth.kiosk, booth.scene, true);
    booth_run(0.5);
    ASSERT_AT(booth_view().eye, eye.x, eye.y, eye.z);
    booth_hold_key(KEY_ENTER, 0, 0.8);
    ck_assert_double_eq_tol(booth_view().eye.x, 10, 0.05); /* a second after its flight */
    ck_assert_double_gt(kiosk_status(booth.kiosk).fps, 50);
    booth_finish();
}

TEST(digits_give_the_standard_views)
{
    start(SETTING("camera.eye=[6, 0, -8]"));
    booth_hold_key(KEY_1, 0, 0);
    ASSERT_AT(booth_view().eye, 0, 0, 10);
    booth_hold_key(KEY_KP3, 0, 0);
    ASSERT_AT(booth_view().eye, 10, 0, 0);
    booth_hold_key(KEY_9, 0, 0);
    ASSERT_AT(booth_view().eye, 10 / sqrt(3), 10 / sqrt(3), 10 / sqrt(3));
    booth_hold_key(KEY_5, 0, 0);
    ck_assert_int_eq(booth_view().projection, PROJECTION_ORTHOGRAPHIC);
    ck_assert_double_eq_tol(booth_view().height, 20 * tan(radians(22.5)), 1e-9);
    booth_finish();
}

TEST(a_walker_turns_on_the_spot_keeps_level_and_is_stopped_by_walls)
{
    start(SETTING("navigation=walk", "camera.eye=[0, 0.5, 4]"));
    booth_drag(INPUT_DRAG, 45, 0);
    ASSERT_AT(booth_view().eye, 0, 0.5, 4);
    ASSERT_AT(booth_view().target, 4, 0, 4);
    booth_hold_key(KEY_S, 0, 0.5);
    ck_assert_double_lt(booth_view().eye.x, -0.5);
    booth_hold_key(KEY_W, 0, 0.5);
    booth_hold_key(KEY_A, 0, 4);
    const struct vec3 eye = booth_view().eye;
    ck_assert_msg(fabs(eye.x) + fabs(eye.y - 0.5) < 1e-3 && eye.z > 1.1 && eye.z < 1.5,
                  "stopped at %g, %g, %g", eye.x, eye.y, eye.z);
    booth_finish();
}

TEST(each_viewport_has_its_own_camera)
{
    start(SETTING("viewports=[{width: 0.5}, {x: 0.5}]"));
    booth_feed((struct input_event){ INPUT_GRAB, 80, 20 });
    booth_feed((struct input_event){ INPUT_DRAG, .dx = -18 });
    booth_run(0.1);
    ASSERT_AT(kiosk_views(booth.kiosk)[0].eye, 0, 0, 10);
    ASSERT_AT(kiosk_views(booth.kiosk)[1].eye, 10, 0, 0);
    booth_finish();
}

static const struct {
    uint32_t key, settings;
} looks[] = { { KEY_F, 3 }, { KEY_E, 4 }, { KEY_V, 6 } };

LOOP_TEST(a_look_key_changes_the_picture_and_comes_round, COUNT_OF(looks))
{
    static struct mock_glass first;
    start(NULL);
    first = mock.cards[0].glass;
    for (uint32_t press = 1; press <= looks[_i].settings; press++) {
        booth_hold_key(looks[_i].key, 0, 0);
        const bool same = !memcmp(first.pixels, mock.cards[0].glass.pixels, sizeof first.pixels);
        ck_assert(booth_glass_is(NULL));
        ck_assert(press == 1 ? !same : same || press < looks[_i].settings);
    }
    booth_finish();
}

LOOP_TEST(a_locked_kiosk_cannot_be_quit_or_restyled, 2)
{
    mock_reset();
    booth_start((struct kiosk_options){ .locked = _i }, NULL);
    booth_hold_key(KEY_E, 0, 0);
    ck_assert_int_eq(booth.scene->settings.style == STYLE_EDGES, !_i);
    static const uint32_t quits[][2] = { { KEY_Q, 0 }, { KEY_ESC, 0 }, { KEY_C, MODIFIER_CTRL } };
    for (size_t i = 0; i < COUNT_OF(quits); i++) {
        booth.outcome = 0;
        booth_hold_key(quits[i][0], quits[i][1], 0);
        ck_assert_int_eq(booth.outcome, _i ? 0 : KIOSK_QUIT);
    }
    booth_finish();
}
