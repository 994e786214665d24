/* What the kiosk's own files share: kiosk.c (its life), kiosk_frames.c (when and what to draw),
 * kiosk_input.c (where events go) and kiosk_keys.c (what keys do). */
#pragma once

#include "display/display.h"
#include "input/input.h"
#include "kiosk/camera/steering.h"
#include "kiosk/kiosk.h"
#include "kiosk/paint/governor.h"
#include "kiosk/paint/meter.h"
#include "kiosk/paint/painter.h"
#include "kiosk/paint/pointer.h"

struct kiosk {
    struct kiosk_options options;
    struct kiosk_hooks hooks;
    struct loop *loop;
    struct seat *seat;
    struct display *display;
    struct input *input; /* NULL until the display is ours, and when headless */
    struct painter *painter;
    bool came_forward, console_claimed, dispatching;
    int outcome; /* of kiosk_dispatch */
    struct error failure;
    int32_t width, height; /* upright; the last known while there is no screen */

    struct scene *scene;
    bool restyled, paused;
    bool walking, scene_walks; /* a key can make them differ */
    double clock_origin;       /* when the scene's time was 0; while paused, the scene's time */
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
    struct view views[SCENE_MAX_VIEWPORTS];
    struct viewport viewports[SCENE_MAX_VIEWPORTS]; /* a copy that input may read at any time */
    size_t viewport_count;

    /* Reasons for another frame. */
    bool asked;  /* for an update too, even with no screen */
    bool stale;  /* the screen does not show the present state */
    bool moving; /* the last frame was one of a run */
    bool capture_asked;

    struct paint_job job;
    bool painting;
    bool job_in_motion, asked_while_painting;
    double last_motion, next_blind_update;
    struct loop_timer wake, refine;
    struct governor governor;
    struct meter meter;
    uint64_t progress_seen;
    double progress_seen_at, work_seen;

    struct steering steering;
    size_t steered_viewport;
    ARRAY(struct input_event) events; /* that wait for the end of the frame */
    bool paging, blanked, gripped;
    bool waking; /* the stroke that woke the screen does nothing else */
    double last_input;
    struct loop_timer blank_timer;

    double pointer_position[2];
    struct loop_timer pointer_timer; /* the pointer shows while it is armed */
    struct pointer pointer;
};

int kiosk_frames_init(struct kiosk *kiosk, struct error *error);
/* Starts a frame if one is wanted and can be drawn. */
void kiosk_advance(void *data);
/* Asks for a frame, if there is a screen for it. */
void kiosk_redraw(void *data);
/* Between frames. */
struct rig_context kiosk_rig_context(const struct kiosk *kiosk, size_t viewport, double now);

void kiosk_input_init(struct kiosk *kiosk);
/* Opens the input devices and takes the console. */
void kiosk_claim_console(struct kiosk *kiosk);
/* Between frames: moves the camera and delivers the events that have waited. */
void kiosk_apply_input(struct kiosk *kiosk, double now);
void kiosk_note_activity(struct kiosk *kiosk);
/* When a visitor was last there; holding something down counts, for a while. */
double kiosk_last_presence(const struct kiosk *kiosk);

/* Acts on a key that cannot wait for the frame to end. False if it is not one. */
bool kiosk_key_now(struct kiosk *kiosk, const struct input_event *event);
/* Between frames. */
void kiosk_key_later(struct kiosk *kiosk, const struct input_event *event);
void kiosk_reset_view(struct kiosk *kiosk);
