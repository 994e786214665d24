/* Monitors, cards and masters that come and go, and drivers that fail. */
#include <errno.h>
#include <malloc.h>

#include "display/viewer.h"

static struct mock_card *const card = &mock.cards[0], *const second = &mock.cards[1];
static struct viewer viewer;

static void start(enum display_backend backend)
{
    viewer_start(&viewer, (struct display_options){ .backend = backend, .patience_seconds = 5 });
}

static void expect_picture(const struct mock_card *on, double within_seconds)
{
    viewer_run(&viewer, within_seconds);
    viewer.animating = false;
    viewer_run(&viewer, 0.2);
    if (viewer.failure || !viewer_is_seen_on(&viewer, on))
        ck_abort_msg("no picture: %s\n%.3000s", viewer.error.message, mock.log);
}

static size_t count_in_log(const char *part)
{
    size_t count = 0;
    for (const char *at = mock.log; (at = strstr(at, part)); at++)
        count++;
    return count;
}

LOOP_TEST(a_late_monitor_is_waited_for_quietly, 2)
{
    mock_reset();
    card->ports[0].connection = DRM_MODE_DISCONNECTED;
    mock_add_framebuffer(32, 16, PIXEL_FORMAT_RGB565, 1);
    mock.framebuffer.belongs_to_card = true;
    start(DISPLAY_AUTO);
    viewer_run(&viewer, 600);
    ck_assert_int_eq(display_state(viewer.display), DISPLAY_NO_MONITOR);
    ck_assert_uint_eq(count_in_log("no monitor"), 1);
    card->ports[0].connection = DRM_MODE_CONNECTED;
    if (_i)
        mock_send_hotplug();
    expect_picture(card, _i ? 0.1 : 2);
    viewer_finish(&viewer);
}

LOOP_TEST(a_service_waits_for_a_late_card_and_a_while_for_its_permission, 2)
{
    mock_reset();
    card->present = false;
    viewer_start(&viewer, (struct display_options){ .awaits_device = true });
    viewer_run(&viewer, 600);
    ck_assert_int_eq(display_state(viewer.display), DISPLAY_NO_DEVICE);
    ck_assert_uint_eq(count_in_log("no display device"), 1);
    card->present = card->denied = true;
    mock_send_hotplug();
    viewer_run(&viewer, 5);
    card->denied = _i;
    if (card->denied) {
        viewer_run(&viewer, 5.3);
        ck_assert_int_eq(viewer.failure, -EACCES);
    } else {
        expect_picture(card, 0.3);
    }
    viewer_finish(&viewer);
}

LOOP_TEST(a_bad_link_or_a_quick_replug_sets_the_mode_again, 2)
{
    mock_reset();
    start(kms_backends[_i]);
    card->link_bad = true;
    mock_plug(card, 0, true);
    expect_picture(card, 0.2);
    ck_assert_uint_eq(count_in_log("using"), 1);
    viewer_finish(&viewer);
}

LOOP_TEST(another_monitor_brings_its_own_mode_even_during_a_frame, 2)
{
    mock_reset();
    start(kms_backends[_i]);
    viewer.frame_seconds = 0.15;
    viewer.animating = true;
    viewer_run(&viewer, 0.01);
    card->ports[0].modes[1] = mock_mode(50, 70, 60, DRM_MODE_TYPE_PREFERRED);
    mock_plug(card, 0, true);
    viewer_run(&viewer, 0.3);
    viewer.frame_seconds = 0.002;
    expect_picture(card, 0.5);
    ck_assert_uint_eq(card->screen->mode.vdisplay, 70);
    viewer_finish(&viewer);
}

LOOP_TEST(the_native_driver_replaces_the_firmwares, 3)
{
    mock_reset();
    card->driver = "simpledrm";
    start(DISPLAY_AUTO);
    viewer.animating = _i == 1;
    if (_i < 2) { /* the removal may also be reported last */
        mock_remove(card);
        viewer_run(&viewer, 60);
    }
    second->present = second->denied = true; /* udev has yet to set its group */
    mock_send_hotplug();
    viewer_run(&viewer, 1);
    second->denied = false;
    mock_send_hotplug();
    expect_picture(second, 0.5);
    viewer_finish(&viewer);
}

LOOP_TEST(a_boot_splash_is_waited_for_but_not_for_ever, 2)
{
    mock_reset();
    card->taken = true;
    start(DISPLAY_AUTO);
    viewer_run(&viewer, 4);
    ck_assert_int_eq(display_state(viewer.display), DISPLAY_TAKEN);
    ck_assert_int_eq(viewer.failure, 0);
    card->taken = _i;
    if (card->taken) {
        viewer_run(&viewer, 1);
        ck_assert_int_eq(viewer.failure, -EBUSY);
    } else {
        expect_picture(card, 0.3);
    }
    viewer_finish(&viewer);
}

LOOP_TEST(switching_away_lets_go_at_once_and_repeatably, 2)
{
    mock_reset();
    start(kms_backends[_i]);
    viewer.animating = true;
    viewer_run(&viewer, 0.101);
    display_set_active(viewer.display, false);
    display_set_active(viewer.display, false);
    ck_assert(!card->is_master);
    card->taken = true;
    mock_send_hotplug();
    viewer_run(&viewer, 1);
    mock.wakeups = 0;
    viewer_run(&viewer, 60);
    ck_assert_uint_eq(mock.wakeups, 0);
    viewer.animating = card->taken = false;
    display_set_active(viewer.display, true);
    display_set_active(viewer.display, true);
    expect_picture(card, 0);
    viewer_finish(&viewer);
}

LOOP_TEST(a_blanked_monitor_sleeps_though_it_unplugs_itself, 2)
{
    mock_reset();
    start(kms_backends[_i]);
    viewer.animating = true;
    viewer_run(&viewer, 0.105);
    display_set_blanked(viewer.display, true);
    viewer_run(&viewer, 0.02);
    ck_assert(!card->screen->lit);
    const uint32_t modesets = card->modesets;
    mock_plug(card, 0, false);
    viewer_run(&viewer, 5);
    mock_plug(card, 0, true);
    viewer_run(&viewer, 5);
    ck_assert_uint_eq(card->modesets, modesets);
    display_set_blanked(viewer.display, false);
    expect_picture(card, 0.1);
    viewer_finish(&viewer);
}

LOOP_TEST(a_monitor_that_stays_unplugged_until_it_has_a_signal_is_woken, 2)
{
    mock_reset();
    card->ports[0].unplugs_asleep = true;
    start(kms_backends[_i]);
    display_set_blanked(viewer.display, true);
    viewer_run(&viewer, 600);
    ck_assert_int_eq(card->ports[0].connection, DRM_MODE_DISCONNECTED);
    display_set_blanked(viewer.display, false);
    expect_picture(card, 0.1);
    expect_picture(card, 60);
    ck_assert_uint_eq(count_in_log("using"), 1);
    viewer_finish(&viewer);
}

TEST(a_monitor_that_was_taken_away_in_its_sleep_gets_a_signal_only_for_a_while)
{
    mock_reset();
    start(DISPLAY_AUTO);
    display_set_blanked(viewer.display, true);
    mock_plug(card, 0, false);
    viewer_run(&viewer, 1);
    display_set_blanked(viewer.display, false);
    viewer_run(&viewer, 14);
    ck_assert(card->screen->has_signal);
    viewer_run(&viewer, 2);
    ck_assert_int_eq(display_state(viewer.display), DISPLAY_NO_MONITOR);
    viewer_finish(&viewer);
}

LOOP_TEST(a_driver_that_cannot_switch_off_is_left_showing_black, 4)
{
    static const uint8_t black[MOCK_SCREEN_BYTES];
    mock_reset();
    card->ignores_power_off = true;
    start(kms_backends[_i % 2]);
    viewer.animating = _i / 2;
    viewer_run(&viewer, 0.101);
    display_set_blanked(viewer.display, true);
    viewer_run(&viewer, 0.1);
    ck_assert(card->screen->lit);
    ck_assert_int_eq(memcmp(card->screen->pixels, black, sizeof black), 0);
    display_set_blanked(viewer.display, false);
    viewer.wanted = true;
    expect_picture(card, 0);
    viewer_finish(&viewer);
}

LOOP_TEST(the_screen_is_taken_back_from_the_console_or_put_out_again, 4)
{
    const bool blanked = _i / 2;
    mock_reset();
    start(kms_backends[_i % 2]);
    display_set_blanked(viewer.display, blanked);
    mock_show_console(card);
    card->screen->lit = true;
    display_reclaim(viewer.display);
    viewer_run(&viewer, 0.1);
    ck_assert_int_eq(card->screen->lit, !blanked);
    display_set_blanked(viewer.display, false);
    expect_picture(card, 0);
    ck_assert_uint_eq(card->screen->mode.hdisplay, 94);
    viewer_finish(&viewer);
}

LOOP_TEST(faults_that_are_minutes_apart_do_not_add_up_to_another_mode, 2)
{
    mock_reset();
    start(kms_backends[_i]);
    for (size_t fault = 1; fault <= 5; fault++) {
        viewer_run(&viewer, 300);
        card->late_refused_width = 94;
        mock_plug(card, 0, true);
        while (count_in_log("lost") < fault)
            viewer_run(&viewer, 0.001);
        card->late_refused_width = 0;
        expect_picture(card, 0.1);
        ck_assert_uint_eq(card->screen->mode.hdisplay, 94);
    }
    viewer_finish(&viewer);
}

LOOP_TEST(a_refused_flip_loses_no_frame, 6)
{
    mock_reset();
    start(kms_backends[_i % 2]);
    card->busy_flips = _i / 2 == 0 ? 2 : _i / 2 == 1 ? 130 : 0;
    card->no_flips = _i / 2 == 2;
    viewer.wanted = true;
    expect_picture(card, 2.1);
    ck_assert_uint_eq(card->modesets, ((uint32_t[]){ 1, 3, 2 })[_i / 2]); /* 3: off, and on */
    viewer.animating = true;
    expect_picture(card, 1);
    ck_assert_uint_le(count_in_log("refused a flip"), 1);
    viewer_finish(&viewer);
}

TEST(flips_that_never_end_lead_to_a_reset_then_legacy_then_an_exit)
{
    mock_reset();
    start(DISPLAY_AUTO);
    card->stuck_atomic_flips = viewer.wanted = true;
    expect_picture(card, 33);
    ck_assert_int_eq(display_info(viewer.display)->backend, DISPLAY_KMS);
    viewer.animating = true;
    expect_picture(card, 66);
    ck_assert_int_eq(display_info(viewer.display)->backend, DISPLAY_KMS_LEGACY);
    card->stuck_legacy_flips = viewer.animating = true;
    viewer_run(&viewer, 110);
    ck_assert_int_lt(viewer.failure, 0);
    ASSERT_HOLDS(viewer.error.message, "flips never complete");
    ck_assert_double_eq(mock.blocked_seconds, 0);
    viewer_finish(&viewer);
}

TEST(a_card_that_completes_no_commit_gives_way_to_a_framebuffer_and_never_holds_up_the_loop)
{
    mock_reset();
    mock_add_framebuffer(32, 16, PIXEL_FORMAT_RGB565, 1);
    card->dead_vblank = true;
    start(DISPLAY_AUTO);
    viewer.animating = true;
    viewer_run(&viewer, 230);
    ck_assert_int_eq(display_info(viewer.display)->backend, DISPLAY_FBDEV);
    ck_assert_double_eq(mock.blocked_seconds, 0);
    viewer_finish(&viewer);
}

LOOP_TEST(blanking_and_unplugging_wait_for_a_stuck_flip_to_be_cleared, 2)
{
    mock_reset();
    start(DISPLAY_AUTO);
    card->stuck_atomic_flips = viewer.wanted = true;
    viewer_run(&viewer, 0.1);
    if (_i)
        mock_plug(card, 0, false);
    else
        display_set_blanked(viewer.display, true);
    viewer_run(&viewer, 33);
    ck_assert_int_eq(display_state(viewer.display), _i ? DISPLAY_NO_MONITOR : DISPLAY_BLANKED);
    ck_assert(!card->screen->lit);
    ck_assert_double_eq(mock.blocked_seconds, 0);
    viewer_finish(&viewer);
}

/* Touches every path: a third buffer, blanking, a switch, a hotplug event and an unplugging. */
static void live_an_eventful_life(void)
{
    viewer.frame_seconds = 0.018;
    viewer.animating = true;
    viewer_run(&viewer, 0.12);
    viewer.animating = false;
    display_set_blanked(viewer.display, true);
    display_set_blanked(viewer.display, false);
    display_set_active(viewer.display, false);
    display_set_active(viewer.display, true);
    viewer_run(&viewer, 0.1);
    mock_plug(card, 0, false);
    viewer_run(&viewer, 0.2);
    mock_plug(card, 0, true);
    viewer_run(&viewer, 0.2);
}

static void reset_with_a_small_mode(void)
{
    mock_reset();
    card->ports[0].modes[0] = mock_mode(9, 5, 60, DRM_MODE_TYPE_PREFERRED);
}

/* Gives the number of calls that were made. */
static uint32_t live_with_failures(enum display_backend backend, uint32_t first, uint32_t count,
                                   int code)
{
    reset_with_a_small_mode();
    mock.fail_first = first;
    mock.fail_last = first + count - 1;
    mock.fail_errno = code;
    if (viewer_init(&viewer, (struct display_options){ .backend = backend })) {
        live_an_eventful_life();
        viewer_run(&viewer, 1);
        if (mock.calls >= first) {
            mock.fail_last = 0;
            viewer_run(&viewer, 3);
        }
        if (!viewer.failure && !viewer_is_seen_on(&viewer, card))
            ck_abort_msg("a dead screen after call %u failed:\n%.3000s", first, mock.log);
        viewer_finish(&viewer);
        if (!viewer.failure)
            return mock.calls;
    }
    if (!strstr(viewer.error.message, "/dev/dri/card0: "))
        ck_abort_msg("call %u failed, and the message was '%s'", first, viewer.error.message);
    return mock.calls;
}

static const struct {
    uint32_t count;
    int code;
} failures[] = { { 1, EIO }, { 1, EACCES }, { 1000000, ENODEV } };

LOOP_TEST(every_call_fails_in_turn, 2 * COUNT_OF(failures))
{
    const enum display_backend backend = _i % 2 ? DISPLAY_KMS_LEGACY : DISPLAY_AUTO;
    const size_t descriptors = count_descriptors();
    const uint32_t calls = live_with_failures(backend, UINT32_MAX, 1, 0);
    ck_assert_uint_gt(calls, 100);
    for (uint32_t call = 1; call <= calls; call++)
        live_with_failures(backend, call, failures[_i / 2].count, failures[_i / 2].code);
    ck_assert_uint_eq(count_descriptors(), descriptors);
}

/* Under AddressSanitizer mallinfo2 sees nothing, and its leak check does the same job. */
LOOP_TEST(a_thousand_unplugs_and_switches_leave_memory_flat, 2)
{
    reset_with_a_small_mode();
    start(kms_backends[_i]);
    size_t bytes = 0, descriptors = 0;
    int held = 0;
    for (int cycle = -20; cycle < 1000; cycle++) {
        if (!cycle) {
            descriptors = count_descriptors();
            bytes = mallinfo2().uordblks;
            held = mock.held;
        }
        mock.log[0] = '\0';
        live_an_eventful_life();
        expect_picture(card, 0);
    }
    const size_t bytes_after = mallinfo2().uordblks;
    ck_assert_uint_le(bytes_after, bytes + 4096);
    ck_assert_uint_eq(count_descriptors(), descriptors);
    ck_assert_int_eq(mock.held, held);
    viewer_finish(&viewer);
}
