/* Several outputs of one card, and one that changes its size. */
#include <errno.h>

#include "display/viewer.h"

static struct mock_card *const card = &mock.cards[0];
static struct viewer first, second;

/* The second monitor has another size and rate. */
static void start_both(int backends)
{
    mock_reset();
    card->ports[1] = (struct mock_port){ DRM_MODE_CONNECTED, { mock_mode(72, 48, 50, 0) } };
    viewer_start(&first, (struct display_options){ .backend = kms_backends[backends % 2] });
    viewer_join(&second, &first, (struct display_options){ .backend = kms_backends[backends / 2] });
    first.animating = true;
    viewer_run(&first, 0.1);
}

static void expect_pictures_and_finish(void)
{
    first.animating = second.animating = false;
    viewer_run(&first, 0.5);
    ck_assert(viewer_is_seen_on_screen(&first, &card->screens[0]));
    ck_assert(viewer_is_seen_on_screen(&second, &card->screens[1]));
    display_destroy(second.display);
    ck_assert(viewer_is_seen_on_screen(&first, &card->screens[0]));
    viewer_finish(&first);
}

LOOP_TEST(two_outputs_of_a_card_each_keep_their_own_pace, 4)
{
    start_both(_i);
    ck_assert_str_eq(display_info(second.display)->connector, "Composite-1");
    second.animating = true;
    mock_send_hotplug();
    viewer_run(&first, 1);
    const uint64_t before[] = { first.frame, second.frame };
    viewer_run(&first, 2);
    ck_assert_double_eq_tol((double)(first.frame - before[0]), 120, 1.5);
    ck_assert_double_eq_tol((double)(second.frame - before[1]), 100, 1.5);
    expect_pictures_and_finish();
}

LOOP_TEST(blanking_one_output_leaves_the_other_lit, 2)
{
    start_both(3 * _i);
    display_set_blanked(second.display, true);
    viewer_run(&first, 0.1);
    ck_assert(card->screens[0].lit);
    ck_assert(!card->screens[1].lit);
    display_set_blanked(second.display, false);
    display_reclaim(second.display);
    expect_pictures_and_finish();
}

LOOP_TEST(unplugging_one_output_leaves_the_other_running, 2)
{
    start_both(3 * _i);
    mock_plug(card, 1, false);
    const uint64_t before = first.frame;
    viewer_run(&first, 2);
    ck_assert_int_eq(display_state(second.display), DISPLAY_NO_MONITOR);
    ck_assert_uint_ge(first.frame - before, 118);
    mock_plug(card, 1, true);
    expect_pictures_and_finish();
}

TEST(only_an_output_that_can_is_resized_and_never_under_a_frame)
{
    mock_reset();
    viewer_start(&first, (struct display_options){ 0 });
    ck_assert_int_eq(display_resize(first.display, 30, 50), -ENOTSUP);
    viewer_finish(&first);

    viewer_start(&first, (struct display_options){ DISPLAY_HEADLESS, .mode = { 40, 20 } });
    ck_assert_int_eq(display_resize(first.display, 0, 50), -ERANGE);
    first.frame_seconds = 1;
    first.wanted = true;
    viewer_run(&first, 0.1);
    ck_assert_int_eq(display_resize(first.display, 30, 50), 0);
    viewer_run(&first, 0.5);
    ck_assert_int_eq(first.buffer->framebuffer.height, 20);
    viewer_run(&first, 0.5);
    ck_assert_int_eq(first.buffer->framebuffer.height, 50);
    ck_assert_uint_eq(first.buffer->frame, 0);
    viewer_finish(&first);
}
