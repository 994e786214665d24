/* Fingers and buttons going down, moving and coming up, read as drags, pinches, taps and swipes.
 * Every call acts at once, so nothing is lost however late it is made; `time` is the device's. */
#pragma once

#include "base/pixels.h"
#include "input/event.h"

#define ZOOM_PER_NOTCH 1.15 /* of a wheel */

enum { MAX_FINGERS = 16, MOUSE_SLOT = MAX_FINGERS };

struct screen_point {
    double x, y;
};

struct contact {
    bool down;
    double x, y;
};

/* A zeroed one, with the first four members set, is ready. */
struct gestures {
    input_handler *handler;
    void *data;
    double width, height;

    struct contact contacts[MAX_FINGERS + 1];
    uint32_t count;
    /* The stroke, from the first contact going down to the last coming up. */
    double start[2], start_time;
    double velocity[2], velocity_time, unmeasured[2];
    bool moving; /* too far for a tap */
    bool pans;   /* by its button, or since a second finger joined */
    double last_tap[2], last_tap_time;
};

/* From shares of the screen as it is scanned, whichever way it hangs, to the upright picture. */
struct screen_point gestures_upright(const struct gestures *gestures, enum rotation rotation,
                                     double u, double v);

/* `slot` is a finger's number or MOUSE_SLOT; others are ignored. */
void gestures_down(struct gestures *gestures, int32_t slot, double x, double y, double time,
                   bool pans);
void gestures_move(struct gestures *gestures, int32_t slot, double x, double y, double time);
void gestures_up(struct gestures *gestures, int32_t slot, double time);
/* Lifts a contact with no tap, swipe or fling. */
void gestures_cancel(struct gestures *gestures, int32_t slot);
