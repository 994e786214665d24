/* Pacing and damage, on the mock's clock. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "display/viewer.h"

static struct mock_card *const card = &mock.cards[0];
static struct viewer viewer;

static const struct {
    double frame_ms;
    bool no_vblank;
    double fps;
    uint32_t buffers;
} paces[] = {
    { 2, false, 60, 2 },        { 12, false, 60, 2 }, { 16, false, 60, 2 },
    { 18, false, 1e3 / 18, 3 }, { 40, false, 25, 3 }, { 0.1, true, 60, 2 },
    { 18, true, 1e3 / 18, 2 },
};

LOOP_TEST(the_rate_is_the_lower_of_the_screens_and_the_painters, 2 * COUNT_OF(paces))
{
    mock_reset();
    card->no_vblank = paces[_i / 2].no_vblank;
    viewer_start(&viewer, (struct display_options){ .backend = kms_backends[_i % 2] });
    viewer.frame_seconds = paces[_i / 2].frame_ms / 1e3;
    viewer.animating = true;
    viewer_run(&viewer, 1);
    const uint32_t before = card->flips;
    viewer_run(&viewer, 5);
    ck_assert_double_eq_tol((card->flips - before) / 5.0, paces[_i / 2].fps, 0.5);
    ck_assert_uint_eq(card->buffers, paces[_i / 2].buffers);
    viewer.animating = false;
    viewer_run(&viewer, 0.5);
    ck_assert(viewer_is_seen_on(&viewer, card));
    ck_assert_uint_eq(display_frame_count(viewer.display), viewer.frame);
    ck_assert_uint_eq(card->modesets, 1);
    viewer_finish(&viewer);
}

LOOP_TEST(each_frame_is_seen_when_it_was_foretold, 6)
{
    static const double milliseconds[] = { 2, 15, 22 };
    double foretold[256] = { 0 };
    mock_reset();
    viewer_start(&viewer, (struct display_options){ .backend = kms_backends[_i % 2] });
    viewer.frame_seconds = milliseconds[_i / 2] / 1e3;
    viewer.animating = true;
    viewer_run(&viewer, 0.3);
    uint32_t checked = 0;
    for (int step = 0; step < 2000; step++) {
        const uint32_t before = card->damaged_pixels;
        if (viewer.buffer)
            foretold[viewer.frame + 1] = viewer.seen_at;
        viewer_run(&viewer, 0.000497);
        const uint64_t shown = viewer_find_frame(&viewer, card->screen);
        if (card->damaged_pixels != before && foretold[shown] > 0) {
            ck_assert_double_eq_tol(foretold[shown], mock.now, 0.0006);
            checked++;
        }
    }
    ck_assert_uint_gt(checked, 40);
    viewer_finish(&viewer);
}

TEST(with_no_vertical_blank_a_frame_is_seen_when_it_is_ready)
{
    mock_reset();
    card->no_vblank = true;
    viewer_start(&viewer, (struct display_options){ 0 });
    viewer.animating = true;
    viewer_run(&viewer, 0.3);
    ck_assert_double_eq(display_presentation_time(viewer.display, mock.now), mock.now);
    viewer_finish(&viewer);
}

TEST(two_buffers_do_when_there_is_no_room_for_a_third)
{
    mock_reset();
    card->memory_limit = 40000;
    viewer_start(&viewer, (struct display_options){ 0 });
    viewer.frame_seconds = 0.018;
    viewer.animating = true;
    viewer_run(&viewer, 2);
    ck_assert_uint_eq(card->buffers, 2);
    ck_assert_uint_ge(card->flips, 58);
    viewer_finish(&viewer);
}

TEST(only_the_damage_is_sent)
{
    mock_reset();
    viewer_start(&viewer, (struct display_options){ 0 });
    card->damaged_pixels = 0;
    viewer.wanted = true;
    viewer_run(&viewer, 0.1);
    ck_assert_uint_eq(card->damaged_pixels, 94);
    ck_assert(viewer_is_seen_on(&viewer, card));

    viewer.frame++; /* as when one frame went to a screenshot */
    viewer.wanted = true;
    viewer_run(&viewer, 0.1);
    ck_assert(viewer_is_seen_on(&viewer, card));
    viewer_finish(&viewer);
}

LOOP_TEST(the_console_is_cleared_of_leftovers_and_comes_back, 2)
{
    mock_reset();
    card->has_leftovers = true;
    ck_assert(viewer_init(&viewer, (struct display_options){ .backend = kms_backends[_i] }));
    ck_assert_msg(!card->modesets, "the mode was set before there was a frame to show");
    viewer_run(&viewer, 0.1);
    ck_assert(!card->has_leftovers);
    ck_assert(!card->shows_console);
    viewer_finish(&viewer);
    ck_assert(card->shows_console);
}

TEST(the_mock_catches_a_write_to_the_screen)
{
    mock_reset();
    ck_assert(viewer_init(&viewer, (struct display_options){ 0 }));
    viewer_run(&viewer, 0);
    volatile uint8_t *pixels = viewer.buffer->framebuffer.pixels;
    viewer_run(&viewer, 0.1);
    const pid_t child = fork();
    if (!child) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
        signal(SIGSEGV, SIG_DFL);
        *pixels = 1;
        _exit(0);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert(WIFSIGNALED(status));
    ck_assert(WTERMSIG(status) == SIGSEGV);
    viewer_finish(&viewer);
}
