#include "input/gestures.h"

#include <string.h>

#include "harness.h"

/* What was heard: a letter for each event but drags, pans and zooms, which are summed. */
static struct {
    char letters[32];
    double drag[2], pan[2], zoom, fling[2], swipe;
} heard;

static void listen(void *unused, const struct input_event *event)
{
    (void)unused;
    static const char letters[INPUT_SWIPE + 1] = { [INPUT_GRAB] = 'G',
                                                   [INPUT_RELEASE] = 'R',
                                                   [INPUT_TAP] = 'T',
                                                   [INPUT_DOUBLE_TAP] = 'D',
                                                   [INPUT_SWIPE] = 'S' };
    heard.letters[strlen(heard.letters)] = letters[event->kind];
    double *sum = event->kind == INPUT_DRAG      ? heard.drag
                  : event->kind == INPUT_PAN     ? heard.pan
                  : event->kind == INPUT_RELEASE ? heard.fling
                                                 : NULL;
    if (sum) {
        sum[0] += event->dx;
        sum[1] += event->dy;
    }
    heard.zoom *= event->kind == INPUT_ZOOM ? event->factor : 1;
    heard.swipe += event->kind == INPUT_SWIPE ? event->dx : 0;
}

static struct gestures fresh(void)
{
    memset(&heard, 0, sizeof heard);
    heard.zoom = 1;
    return (struct gestures){ .handler = listen, .width = 1000, .height = 600 };
}

static void stroke(struct gestures *gestures, int32_t slot, double from, double to, double start,
                   double seconds)
{
    gestures_down(gestures, slot, from, 300, start, false);
    for (int step = 1; step <= 50; step++)
        gestures_move(gestures, slot, from + (to - from) * step / 50, 300,
                      start + seconds * step / 50);
    gestures_up(gestures, slot, start + seconds);
}

TEST(taps_pair_up_only_when_near_in_time_and_place)
{
    struct gestures gestures = fresh();
    stroke(&gestures, 0, 500, 503, 10, 0); /* a shaky finger, all in one read */
    stroke(&gestures, 0, 510, 510, 10.2, 0.05);
    stroke(&gestures, 0, 510, 510, 10.4, 0.05);
    stroke(&gestures, 0, 700, 700, 10.6, 0.05);
    stroke(&gestures, 0, 700, 700, 12, 0.05);
    stroke(&gestures, 0, 100, 100, 14, 2);
    ck_assert_str_eq(heard.letters, "GTRGDRGTRGTRGTRGR");
    ck_assert_double_eq(heard.drag[0], 0);
}

TEST(a_drag_loses_no_distance_and_flings_at_its_speed)
{
    struct gestures gestures = fresh();
    stroke(&gestures, 3, 400, 700, 10, 0.5);
    ck_assert_str_eq(heard.letters, "GR");
    ck_assert_double_eq_tol(heard.drag[0], 300, 1e-9);
    ck_assert_double_eq_tol(heard.fling[0], 600, 1);
}

LOOP_TEST(resting_or_cancelling_ends_a_drag_with_no_fling, 2)
{
    struct gestures gestures = fresh();
    gestures_down(&gestures, 0, 400, 300, 10, false);
    gestures_move(&gestures, 0, 600, 300, 10.1);
    if (_i)
        gestures_cancel(&gestures, 0);
    else
        gestures_up(&gestures, 0, 10.3);
    ck_assert_str_eq(heard.letters, "GR");
    ck_assert_double_eq(heard.fling[0], 0);
}

TEST(two_fingers_pan_by_their_centre_and_zoom_by_their_distance)
{
    struct gestures gestures = fresh();
    gestures_down(&gestures, 0, 400, 300, 10, false);
    gestures_down(&gestures, 1, 500, 300, 10, false);
    gestures_move(&gestures, 0, 350, 340, 10.1);
    gestures_move(&gestures, 1, 650, 340, 10.1);
    gestures_up(&gestures, 0, 10.1);
    gestures_up(&gestures, 1, 10.1);
    ck_assert_str_eq(heard.letters, "GR");
    ck_assert_double_eq_tol(heard.zoom, 3, 1e-9);
    ck_assert_double_eq(heard.pan[0], 50);
    ck_assert_double_eq(heard.pan[1], 40);
    ck_assert_double_eq(heard.drag[0], 0);
    ck_assert_double_eq(heard.fling[0], 0);
}

static const struct {
    int32_t slot;
    double from, to, seconds, swipe;
} strokes[] = {
    { 0, 990, 700, 2, -290 },
    { 0, 10, 300, 2, 290 },
    { 0, 800, 200, 0.2, -600 },
    { 0, 800, 200, 1, 0 },
    { 0, 600, 400, 0.1, 0 },
    { MOUSE_SLOT, 800, 200, 0.2, 0 },
    { MOUSE_SLOT, 990, 700, 1, -290 },
    { 99, 990, 700, 1, 0 },
    { -1, 990, 700, 1, 0 },
};

LOOP_TEST(a_swipe_starts_at_an_edge_or_is_long_and_quick, sizeof strokes / sizeof strokes[0])
{
    struct gestures gestures = fresh();
    stroke(&gestures, strokes[_i].slot, strokes[_i].from, strokes[_i].to, 10, strokes[_i].seconds);
    ck_assert_double_eq(heard.swipe, strokes[_i].swipe);
}
