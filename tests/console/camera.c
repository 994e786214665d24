/* Drags and keys. The picture is 40 pixels high, so a drag of one pixel turns the view 5 degrees.
 */
#include "console/fixture.h"

static void start(const char *const *overrides)
{
    mock_reset();
    fixture_start((struct kiosk_options){ 0 }, overrides);
}

static void zoom(double factor)
{
    fixture_feed((struct input_event){ INPUT_ZOOM, .factor = factor });
    fixture_run(0.1);
}

TEST(the_model_follows_the_finger_and_a_double_tap_undoes_it_all)
{
    start(NULL);
    fixture_drag(INPUT_DRAG, 18, 6);
    ASSERT_AT(fixture_view().eye, -10 * cos(radians(30)), 5, 0);
    zoom(2);
    ASSERT_AT(fixture_view().eye, -5 * cos(radians(30)), 2.5, 0);
    fixture_drag(INPUT_PAN, 8, -4);
    double position[2];
    ck_assert(view_project(kiosk_views(fixture.kiosk), 94.0 / 40, (struct vec3){ 0 }, position));
    ck_assert_double_eq_tol(position[0] * 94, 47 + 8, 1e-6);
    ck_assert_double_eq_tol(position[1] * 40, 20 - 4, 1e-6);
    ck_assert(kiosk_status(fixture.kiosk).camera_moved);

    fixture_feed((struct input_event){ INPUT_DOUBLE_TAP });
    fixture_run(0.25);
    ck_assert(fixture_view().eye.x < -1);
    ck_assert(fixture_view().eye.z > 1);
    fixture_run(0.5);
    ck_assert(fixture_screen_is(NULL));
    ck_assert(!kiosk_status(fixture.kiosk).camera_moved);
    fixture_finish();
}

TEST(the_camera_stays_within_its_limits)
{
    start(NULL);
    fixture_drag(INPUT_DRAG, 0, 1000);
    zoom(1e-9);
    ASSERT_AT(fixture_view().eye, 0, 50 * sin(radians(89)), 50 * cos(radians(89)));
    fixture_finish();

    start(SETTING(
        "camera.limits={azimuth: [-90, 90], elevation: [0, 30], distance: [0.5, 1], pan: false}"));
    fixture_drag(INPUT_DRAG, -1000, -1000);
    fixture_drag(INPUT_PAN, 10, 10);
    zoom(100);
    ASSERT_AT(fixture_view().eye, 5, 0, 0);
    fixture_finish();
}

LOOP_TEST(keys_and_flings_go_as_far_at_any_frame_rate, 2)
{
    start(NULL);
    for (int quality = 0; quality < QUALITY_COUNT; quality++)
        fixture.frame_seconds[quality] = _i ? 0.13 : 0;
    const double pressed = mock.now;
    fixture_feed((struct input_event){ INPUT_KEY, .key = KEY_LEFT, .pressed = true });
    fixture_run(0.7);
    mock.now = pressed + 1;
    fixture_feed((struct input_event){ INPUT_KEY, .key = KEY_LEFT });
    fixture_run(1);
    ASSERT_AT(fixture_view().eye, 10, 0, 0);

    fixture_feed((struct input_event){ INPUT_RELEASE, .dx = 90 / 0.35 / 5 });
    fixture_run(5);
    ck_assert_double_eq_tol(fixture_view().eye.x, 0,
                            0.13); /* it stops when under 2 degrees a second */
    ck_assert_double_gt(fixture_view().eye.z, 0);
    fixture_finish();
}

TEST(a_press_and_its_release_in_one_read_still_count)
{
    start(NULL);
    fixture_hold_key(KEY_RIGHT, 0, 0);
    ASSERT_AT(fixture_view().eye, -10 * sin(radians(9)), 0, 10 * cos(radians(9)));
    fixture_finish();
}

TEST(with_a_playlist_left_and_right_turn_pages_unless_shifted)
{
    start(NULL);
    fixture_feed((struct input_event){ INPUT_SWIPE, .dx = -50 });
    kiosk_set_paging(fixture.kiosk, true);
    fixture_feed((struct input_event){ INPUT_SWIPE, .dx = -50 });
    fixture_hold_key(KEY_LEFT, 0, 1);
    ck_assert_uint_eq(fixture.events, 2);
    ASSERT_AT(fixture_view().eye, 0, 0, 10);
    fixture_hold_key(KEY_LEFT, MODIFIER_SHIFT, 1);
    ASSERT_AT(fixture_view().eye, 10, 0, 0);
    fixture_finish();
}

TEST(a_touch_stops_the_turntable_where_it_is_and_a_reload_keeps_it_there)
{
    start(SETTING("camera.orbit=90"));
    mock.now = mock.now + 0.9;
    fixture_drag(INPUT_DRAG, 0, 0);
    fixture_run(0.5);
    const struct vec3 eye = fixture_view().eye;
    ck_assert_double_eq_tol(eye.x, 10, 0.01);
    kiosk_set_scene(fixture.kiosk, fixture.scene, true);
    fixture_run(0.5);
    ASSERT_AT(fixture_view().eye, eye.x, eye.y, eye.z);
    fixture_hold_key(KEY_ENTER, 0, 0.8);
    ck_assert_double_eq_tol(fixture_view().eye.x, 10, 0.05); /* a second after its flight */
    ck_assert_double_gt(kiosk_status(fixture.kiosk).fps, 50);
    fixture_finish();
}

TEST(digits_give_the_standard_views)
{
    start(SETTING("camera.eye=[6, 0, -8]"));
    fixture_hold_key(KEY_1, 0, 0);
    ASSERT_AT(fixture_view().eye, 0, 0, 10);
    fixture_hold_key(KEY_KP3, 0, 0);
    ASSERT_AT(fixture_view().eye, 10, 0, 0);
    fixture_hold_key(KEY_9, 0, 0);
    ASSERT_AT(fixture_view().eye, 10 / sqrt(3), 10 / sqrt(3), 10 / sqrt(3));
    fixture_hold_key(KEY_5, 0, 0);
    ck_assert_int_eq(fixture_view().projection, PROJECTION_ORTHOGRAPHIC);
    ck_assert_double_eq_tol(fixture_view().height, 20 * tan(radians(22.5)), 1e-9);
    fixture_finish();
}

TEST(a_walker_turns_on_the_spot_keeps_level_and_is_stopped_by_walls)
{
    start(SETTING("navigation=walk", "camera.eye=[0, 0.5, 4]"));
    fixture_drag(INPUT_DRAG, 45, 0);
    ASSERT_AT(fixture_view().eye, 0, 0.5, 4);
    ASSERT_AT(fixture_view().target, 4, 0, 4);
    fixture_hold_key(KEY_S, 0, 0.5);
    ck_assert_double_lt(fixture_view().eye.x, -0.5);
    fixture_hold_key(KEY_W, 0, 0.5);
    fixture_hold_key(KEY_A, 0, 4);
    const struct vec3 eye = fixture_view().eye;
    ck_assert_double_eq_tol(eye.x, 0, 5e-4);
    ck_assert_double_eq_tol(eye.y, 0.5, 5e-4);
    ck_assert_double_eq_tol(eye.z, 1.3, 0.2);
    fixture_finish();
}

TEST(each_viewport_has_its_own_camera)
{
    start(SETTING("viewports=[{width: 0.5}, {x: 0.5}]"));
    fixture_feed((struct input_event){ INPUT_GRAB, 80, 20 });
    fixture_feed((struct input_event){ INPUT_DRAG, .dx = -18 });
    fixture_run(0.1);
    ASSERT_AT(kiosk_views(fixture.kiosk)[0].eye, 0, 0, 10);
    ASSERT_AT(kiosk_views(fixture.kiosk)[1].eye, 10, 0, 0);
    fixture_finish();
}

static const struct {
    uint32_t key, settings;
} looks[] = { { KEY_F, 3 }, { KEY_E, 4 }, { KEY_V, 6 } };

LOOP_TEST(a_look_key_changes_the_picture_and_comes_round, COUNT_OF(looks))
{
    static struct mock_screen first;
    start(NULL);
    first = *mock.cards[0].screen;
    for (uint32_t press = 1; press <= looks[_i].settings; press++) {
        fixture_hold_key(looks[_i].key, 0, 0);
        const bool same = !memcmp(first.pixels, mock.cards[0].screen->pixels, sizeof first.pixels);
        ck_assert(fixture_screen_is(NULL));
        ck_assert(press == 1 ? !same : same || press < looks[_i].settings);
    }
    fixture_finish();
}

LOOP_TEST(a_locked_kiosk_cannot_be_quit_or_restyled, 2)
{
    mock_reset();
    fixture_start((struct kiosk_options){ .locked = _i }, NULL);
    fixture_hold_key(KEY_E, 0, 0);
    ck_assert_int_eq(fixture.scene->settings.style == STYLE_EDGES, !_i);
    static const uint32_t quits[][2] = { { KEY_Q, 0 }, { KEY_ESC, 0 }, { KEY_C, MODIFIER_CTRL } };
    for (size_t i = 0; i < COUNT_OF(quits); i++) {
        fixture.outcome = 0;
        fixture_hold_key(quits[i][0], quits[i][1], 0);
        ck_assert_int_eq(fixture.outcome, _i ? 0 : KIOSK_QUIT);
    }
    fixture_finish();
}
