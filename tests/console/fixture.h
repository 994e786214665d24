/* A whole kiosk on the mock machine, with the real renderer. */
#pragma once

#include "harness.h"
#include "kiosk/kiosk.h"
#include "mock/mock.h"

struct kiosk_fixture {
    struct kiosk *kiosk;
    struct kiosk *beside; /* a second one that a test has made, or NULL */
    struct scene *scene;
    double frame_seconds[QUALITY_COUNT]; /* what a frame costs, on the mock's clock */
    double lateness;                     /* of the loop in answering the next event */
    int outcome;
    uint32_t updates, events;
};

extern struct kiosk_fixture fixture;

/* Shows a box 2 units wide from (0, 0, 10), with the given --set arguments; the list ends with
 * NULL. Call mock_reset first. */
void fixture_start(struct kiosk_options options, const char *const *overrides);
void fixture_finish(void);
void fixture_run(double seconds);

void fixture_feed(struct input_event event);
void fixture_hold_key(uint32_t key, uint32_t modifiers, double seconds);
/* A drag from the middle that is let go at rest, and its frames. */
void fixture_drag(enum input_kind kind, double dx, double dy);

struct view fixture_view(void);
/* Whether the screen holds exactly what a new renderer draws of the scene's own view, or of
 * `views`.
 */
bool fixture_screen_is(const struct view *views);

#define SETTING(...) ((const char *const[]){ __VA_ARGS__, NULL })
#define ASSERT_AT(point, px, py, pz)                                                \
    ck_assert_msg(vec3_length(vec3_sub(point, (struct vec3){ px, py, pz })) < 1e-3, \
                  #point " is at %g, %g, %g", (point).x, (point).y, (point).z)
