/* Gathers a visitor's drags, flings and held keys between two frames. All of it is measured by the
 * clock, so the camera goes just as far whatever the frame rate. */
#pragma once

#include "input/event.h"
#include "kiosk/camera/rig.h"

enum push {
    PUSH_TURN_LEFT,
    PUSH_TURN_RIGHT,
    PUSH_TURN_UP,
    PUSH_TURN_DOWN,
    PUSH_ZOOM_IN,
    PUSH_ZOOM_OUT,
    PUSH_WALK_LEFT,
    PUSH_WALK_RIGHT,
    PUSH_WALK_FORWARD,
    PUSH_WALK_BACK,
    PUSH_COUNT
};

/* A zeroed one is at rest. */
struct steering {
    struct camera_motion gathered;
    bool has_news;
    double spin[2], spin_time; /* degrees a second of yaw and pitch, at that time */
    struct held_key {
        uint32_t key;
        double pressed_at;
        double counted_to, until; /* the part of the press that has yet to act */
    } keys[PUSH_COUNT];
};

/* Takes grabs, drags, pans, zooms and releases, on a viewport that is `height` pixels high. */
void steering_add(struct steering *steering, const struct input_event *event, double height,
                  bool walking, double now);
void steering_press(struct steering *steering, enum push push, uint32_t key, double now);
void steering_release(struct steering *steering, uint32_t key, double now);

/* Whether steering_take has anything to give. */
bool steering_is_active(const struct steering *steering);
/* A fling is followed to `seen_at`, when the frame will be seen. Keys count only until `now`, since
 * they may be let go in between. */
struct camera_motion steering_take(struct steering *steering, double now, double seen_at);
/* Ends a fling. */
void steering_halt(struct steering *steering);
