/* What is drawn, when, and how well. */
#include <semaphore.h>
#include <time.h>
#include <unistd.h>

#include "console/fixture.h"
#include "kiosk/paint/governor.h"

static struct mock_card *const card = &mock.cards[0];

static void expect_sleep(void)
{
    mock.wakeups = 0;
    const uint64_t frames = kiosk_status(fixture.kiosk).frames;
    fixture_run(3600);
    ck_assert_uint_eq(mock.wakeups, 0);
    ck_assert_uint_eq(kiosk_status(fixture.kiosk).frames, frames);
    ck_assert_double_eq(kiosk_status(fixture.kiosk).fps, 0);
}

LOOP_TEST(a_still_scene_is_drawn_once_and_then_nothing_wakes, 8)
{
    mock_reset();
    const struct display_options display = { .rotation_given = true,
                                             .rotation = _i % 4,
                                             .format = _i / 4 ? PIXEL_FORMAT_RGB565
                                                              : PIXEL_FORMAT_XRGB8888 };
    fixture_start((struct kiosk_options){ .display = display }, NULL);
    ck_assert(fixture_screen_is(NULL));
    ck_assert_uint_eq(kiosk_status(fixture.kiosk).frames, 1);
    ck_assert_int_eq(kiosk_status(fixture.kiosk).width, _i % 2 ? 40 : 94);
    expect_sleep();
    fixture_finish();
}

TEST(a_turntable_follows_the_clock_at_the_refresh_rate_until_paused)
{
    mock_reset();
    card->no_vblank = true;
    fixture_start((struct kiosk_options){ 0 }, SETTING("camera.orbit=45"));
    fixture_run(1.9);
    ck_assert_double_eq_tol(kiosk_status(fixture.kiosk).fps, 60, 0.5);
    kiosk_set_paused(fixture.kiosk, true);
    fixture_run(0.1);
    ASSERT_AT(fixture_view().eye, 10, 0, 0);
    ck_assert(fixture_screen_is(NULL));
    expect_sleep();
    kiosk_set_paused(fixture.kiosk, false);
    ck_assert_double_eq_tol(kiosk_scene_time(fixture.kiosk), 2, 1e-6);
    fixture_finish();
}

static void note_time(void *times, double now)
{
    double *latest = times;
    latest[1] = latest[0];
    latest[0] = now;
}

/* The loop is late by varying amounts, as on a busy machine. */
TEST(frames_are_timed_by_the_screen_however_late_they_start)
{
    double times[2] = { 0 };
    mock_reset();
    fixture_start((struct kiosk_options){ 0 }, SETTING("camera.orbit=45"));
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ .update = note_time, .data = times });
    fixture_run(0.01); /* to between two refreshes */
    for (int frame = 0; frame < 20; frame++) {
        fixture.lateness = 0.001 * (frame % 7);
        fixture_run(1.0 / 60);
        ck_assert_double_gt(times[0], mock.now - 1e-5);
        ck_assert_double_eq_tol(remainder(times[0], 1.0 / 60), 0, 1e-5);
        if (frame > 0)
            ck_assert_double_eq_tol(times[0] - times[1], 1.0 / 60, 1e-5);
    }
    const double angle = radians(45 * kiosk_scene_time(fixture.kiosk));
    ASSERT_AT(fixture_view().eye, 10 * sin(angle), 0, 10 * cos(angle));
    fixture_finish();
}

LOOP_TEST(partial_redraws_add_up_to_the_full_picture, 2)
{
    mock_reset();
    card->ports[0].modes[1] = mock_mode(330, 190, 60, DRM_MODE_TYPE_PREFERRED);
    fixture_start((struct kiosk_options){ .keep_quality = true }, NULL);
    fixture.frame_seconds[QUALITY_FULL] = _i ? 0.018 : 0;
    card->damaged_pixels = 0;
    struct vec3 *ball =
        &fixture.scene->nodes.items[scene_find_node(fixture.scene, "ball")].transform.translate;
    for (int step = 0; step < 40; step++) {
        ball->y -= 0.1;
        scene_touch(fixture.scene);
        kiosk_request_frame(fixture.kiosk);
        fixture_run(0.018);
    }
    fixture_run(0.1);
    ck_assert(fixture_screen_is(NULL));
    ck_assert_uint_lt(card->damaged_pixels, card->flips * 330 * 190 * 3 / 4);
    fixture_finish();
}

static const struct {
    double milliseconds[QUALITY_COUNT];
    bool keep_quality;
    enum render_quality moving;
} loads[] = {
    { { 15, 9, 6, 4, 3 }, false, QUALITY_FULL },
    { { 18, 10, 7, 5, 3 }, false, QUALITY_ADAPTIVE },
    { { 40, 22, 14, 10, 7 }, false, QUALITY_SPARSE },
    { { 120, 65, 42, 30, 20 }, false, QUALITY_LOWEST },
    { { 120, 65, 42, 30, 20 }, true, QUALITY_FULL },
};

LOOP_TEST(quality_steps_down_in_motion_and_is_full_at_rest, COUNT_OF(loads))
{
    mock_reset();
    fixture_start((struct kiosk_options){ .keep_quality = loads[_i].keep_quality }, NULL);
    for (int quality = 0; quality < QUALITY_COUNT; quality++)
        fixture.frame_seconds[quality] = loads[_i].milliseconds[quality] / 1e3;
    fixture_feed((struct input_event){ INPUT_GRAB, 20, 20 });
    for (int step = 0; step < 40; step++) {
        fixture_feed((struct input_event){ INPUT_DRAG, .dx = 1 });
        fixture_run(0.03);
    }
    ck_assert_int_eq(kiosk_status(fixture.kiosk).quality, loads[_i].moving);
    fixture_run(1);
    ck_assert_int_eq(kiosk_status(fixture.kiosk).quality, QUALITY_FULL);
    ck_assert(fixture_screen_is(kiosk_views(fixture.kiosk)));
    expect_sleep();
    fixture_finish();
}

/* Gives how often the quality changed. */
static int govern(struct governor *governor, double full_ms, int frames)
{
    static const double shares[] = { 1, 0.55, 0.35, 0.25, 0.17 };
    int changes = 0;
    while (frames--) {
        const enum render_quality before = governor->quality;
        governor_record(governor, full_ms * shares[before] / 1e3, 1.0 / 60);
        changes += governor->quality != before;
    }
    return changes;
}

TEST(the_governor_ignores_a_hiccup_holds_steady_and_recovers)
{
    struct governor governor = { 0 };
    ck_assert_int_eq(
        govern(&governor, 10, 100) + govern(&governor, 500, 2) + govern(&governor, 10, 100), 0);
    ck_assert_int_eq(govern(&governor, 22, 1000), 1);
    ck_assert_int_eq(govern(&governor, 40, 1000), 1);
    ck_assert_int_eq(govern(&governor, 8, 100), 2);
    ck_assert_int_eq(governor.quality, QUALITY_FULL);
    ck_assert_int_eq(govern(&governor, 500, 3) + govern(&governor, 12, 20000), 2);
}

TEST(the_governor_leaves_time_for_the_background_and_then_takes_it_back)
{
    struct governor governor = { .leaves_time = true };
    ck_assert_int_eq(govern(&governor, 8, 100), 0);
    ck_assert_int_eq(govern(&governor, 15, 300), 1);
    governor.leaves_time = false;
    ck_assert_int_eq(govern(&governor, 15, 40), 1);
    ck_assert_int_eq(governor.quality, QUALITY_FULL);
    governor.leaves_time = true;
    govern(&governor, 40, 300);
    ck_assert_int_eq(governor.quality, QUALITY_SPARSE);
}

/* One frame in three misses its refresh, though never two in a row. */
TEST(the_governor_steps_down_from_a_stutter_and_stays_there)
{
    struct governor governor = { 0 };
    int changes = 0;
    for (int i = 0; i < 400; i++)
        changes += govern(&governor, 14, 2) + govern(&governor, 19, 1);
    ck_assert_int_eq(changes, 1);
    ck_assert_int_eq(governor.quality, QUALITY_ADAPTIVE);
}

LOOP_TEST(the_pointer_shows_only_for_a_while_after_it_moves, 2)
{
    mock_reset();
    fixture_start((struct kiosk_options){ .hide_pointer = _i }, NULL);
    fixture_feed((struct input_event){ INPUT_POINTER, 10, 5 });
    fixture_run(2);
    ck_assert_int_eq(fixture_screen_is(NULL), _i);
    fixture_run(2);
    ck_assert(fixture_screen_is(NULL));
    expect_sleep();
    fixture_finish();
}

TEST(an_idle_screen_goes_dark_and_the_waking_touch_does_nothing_else)
{
    mock_reset();
    fixture_start((struct kiosk_options){ .blank_seconds = 60 }, NULL);
    fixture_run(50);
    fixture_feed((struct input_event){ INPUT_KEY, .key = KEY_LEFTSHIFT });
    fixture_run(59);
    ck_assert(card->screen->lit);
    fixture_run(2);
    ck_assert(!card->screen->lit);
    expect_sleep();
    fixture_drag(INPUT_DRAG, 10, 0);
    ck_assert(fixture_screen_is(NULL));
    fixture_drag(INPUT_DRAG, 10, 0);
    ck_assert(!fixture_screen_is(NULL));
    fixture_run(61);
    ck_assert(!card->screen->lit);
    fixture_finish();
}

LOOP_TEST(a_jammed_key_or_finger_is_a_visitor_only_for_a_while, 2)
{
    mock_reset();
    card->ports[0].modes[1] = mock_mode(16, 16, 2, DRM_MODE_TYPE_PREFERRED);
    fixture_start((struct kiosk_options){ .blank_seconds = 30 }, NULL);
    fixture_feed(_i ? (struct input_event){ INPUT_GRAB, 5, 5 }
                    : (struct input_event){ INPUT_KEY, .key = KEY_LEFT, .pressed = true });
    fixture_run(110);
    ck_assert(card->screen->lit);
    ck_assert_double_eq_tol(kiosk_status(fixture.kiosk).last_input, mock.now, 1e-6);
    fixture_run(45);
    ck_assert(!card->screen->lit);
    kiosk_set_blanked(fixture.kiosk, false);
    fixture_run(200);
    expect_sleep();
    fixture_finish();
}

static void keep_capture(void *result, const struct framebuffer *picture)
{
    *(struct framebuffer *)result = *picture;
}

TEST(updates_and_captures_need_no_monitor)
{
    mock_reset();
    card->ports[0].connection = DRM_MODE_DISCONNECTED;
    fixture_start((struct kiosk_options){ 0 }, SETTING("camera.orbit=45"));
    fixture_run(10);
    ck_assert_uint_eq(fixture.updates, 1);
    struct framebuffer picture = { 0 };
    kiosk_set_hooks(fixture.kiosk,
                    &(struct kiosk_hooks){ .captured = keep_capture, .data = &picture });
    kiosk_request_capture(fixture.kiosk);
    fixture_run(0.1);
    ck_assert_int_eq(picture.width, 1920);
    ck_assert_uint_eq(*(uint32_t *)picture.pixels & 0xffffff, 0x203040);
    free(picture.pixels);
    fixture_finish();
}

static size_t hang(void *semaphore, const struct kiosk_frame *frame, const struct sprite **sprites)
{
    (void)frame;
    (void)sprites;
    sem_wait(semaphore);
    return 0;
}

TEST(a_stuck_frame_is_noticed_and_costs_no_input)
{
    mock_reset();
    fixture_start((struct kiosk_options){ 0 }, NULL);
    ck_assert(kiosk_check_progress(fixture.kiosk));
    ck_assert(kiosk_check_progress(fixture.kiosk));
    sem_t gate;
    sem_init(&gate, 0, 0);
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ .overlay = hang, .data = &gate });
    ck_assert_int_eq(kiosk_dispatch(fixture.kiosk, NULL), 0);
    for (int step = 0; step < 18; step++) {
        fixture_feed((struct input_event){ INPUT_DRAG, .dx = -1 });
        ck_assert_int_eq(kiosk_dispatch(fixture.kiosk, NULL), 0);
    }
    ck_assert(kiosk_check_progress(fixture.kiosk));
    while (kiosk_check_progress(fixture.kiosk)) /* until it has reached the gate */
        continue;
    sem_post(&gate);
    kiosk_settle(fixture.kiosk);
    kiosk_set_hooks(fixture.kiosk, NULL);
    fixture_run(0.1);
    ck_assert(kiosk_check_progress(fixture.kiosk));
    ASSERT_AT(fixture_view().eye, 10, 0, 0);
    fixture_finish();
}

static size_t toil(void *stop, const struct kiosk_frame *frame, const struct sprite **sprites)
{
    (void)frame;
    (void)sprites;
    while (!*(atomic_bool *)stop)
        continue;
    return 0;
}

static bool check_after_some_work(double seconds_later)
{
    const clock_t start = clock();
    while (clock() < start + CLOCKS_PER_SEC / 20)
        usleep(20000);
    mock.now = mock.now + seconds_later;
    return kiosk_check_progress(fixture.kiosk);
}

TEST(a_frame_that_works_without_finishing_a_tile_gets_five_minutes)
{
    mock_reset();
    fixture_start((struct kiosk_options){ 0 }, NULL);
    atomic_bool stop = false;
    kiosk_set_hooks(fixture.kiosk, &(struct kiosk_hooks){ .overlay = toil, .data = &stop });
    ck_assert_int_eq(kiosk_dispatch(fixture.kiosk, NULL), 0);
    ck_assert(kiosk_check_progress(fixture.kiosk));
    ck_assert(check_after_some_work(290));
    ck_assert(!check_after_some_work(20));
    stop = true;
    fixture_finish();
}
