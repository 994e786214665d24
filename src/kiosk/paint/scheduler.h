/* When a kiosk's frames are drawn, for what time, and at what quality. Nothing here runs, and no
 * timer is set, while nothing changes.
 *
 *     IDLE --(a frame is wanted, and has a buffer)--> UPDATING --> PAINTING --(done)--> IDLE
 *
 * A frame shows the scene as it will be when the frame is seen, and not as it is when drawing
 * starts. Motion is then even on screen, however unevenly the frames start.
 *
 * Of several screens, the fastest sets the pace. Each frame goes to all that have a buffer free, so
 * they show the same moment and share its pose and shadows. One that sat the last frame out gets it
 * when it can. If the fastest stops taking frames, as when its cable is pulled, the next takes
 * over. */
#pragma once

#include "kiosk/paint/governor.h"
#include "kiosk/paint/meter.h"
#include "kiosk/paint/painter.h"
#include "kiosk/screens/screens.h"

enum frame_phase {
    FRAME_IDLE,
    FRAME_UPDATING, /* the listener is bringing the scene up to the frame's time */
    FRAME_PAINTING, /* the scene and the job are the painter's */
};

/* Each includes the one before. */
enum frame_demand {
    DEMAND_NONE,
    DEMAND_REDRAW, /* if there is a screen */
    DEMAND_UPDATE, /* even with none */
};

enum frame_motion {
    MOTION_NONE,
    MOTION_STREAMING, /* requests come as fast as frames do, which is an animation too */
    MOTION_ANIMATED,  /* the scene or a camera moves by itself, so the next frame is wanted */
};

/* Each is called on the loop's thread, between frames. */
struct frame_listener {
    /* Delivers the input that has waited. True if it has moved a camera. */
    bool (*take_input)(void *data, double time);
    /* What is requested from here on is for the frame after. True if that one will differ. */
    bool (*update)(void *data, double time);
    /* Says what to draw. The time, the screens and the quality are filled in. */
    void (*describe)(void *data, struct paint_job *job);
    /* Takes over the job's capture. */
    void (*painted)(void *data, const struct paint_job *job);
    void *data;
};

struct screen_pace {
    bool is_behind;       /* it lacks the latest frame */
    double refused_since; /* it has had no buffer to give since then; 0 if it had one */
};

struct frame_scheduler {
    struct frame_listener listener;
    struct loop *loop;
    const struct screen_set *screens;
    struct screen_pace paces[MAX_SCREENS];
    struct painter *painter;
    struct loop_timer wake, refine;

    enum frame_phase phase;
    enum frame_demand demand;
    enum frame_motion motion;
    uint32_t captures_wanted; /* a bit for the whole picture, and then one for each screen */
    bool dispatching;
    double frame_time; /* of the latest frame */
    double last_motion, next_blind_update;

    struct paint_job job;
    double period; /* of the screen that the job is timed for */
    bool keeps_quality, job_in_motion, job_repeats;
    struct governor governor;
    struct meter meter;
};

/* Its owner first sets the listener, the loop and the screens in a zeroed one. `first` is as for
 * painter_create. Finish it whatever the result. */
int frame_scheduler_init(struct frame_scheduler *scheduler, const struct kiosk_options *options,
                         struct painter *first, struct error *error);
/* Waits for the painter, and shows nothing more. A zeroed one can be finished. */
void frame_scheduler_finish(struct frame_scheduler *scheduler);

void frame_scheduler_request(struct frame_scheduler *scheduler, enum frame_demand demand);
/* Of one screen, or with NONE of the whole picture. */
void frame_scheduler_request_capture(struct frame_scheduler *scheduler, int32_t screen);
/* For a new scene: what the last one cost says nothing of it. */
void frame_scheduler_reset_quality(struct frame_scheduler *scheduler);

/* Runs what is ready in the loop, and then advances. */
void frame_scheduler_dispatch(struct frame_scheduler *scheduler);
/* Starts a frame if one is wanted and can be drawn. */
void frame_scheduler_advance(struct frame_scheduler *scheduler);
/* Waits for the frame that is being drawn, if there is one. */
void frame_scheduler_settle(struct frame_scheduler *scheduler);

/* The time to animate by, on clock_seconds(): during an update the frame's, and otherwise the
 * present, or the latest frame's if that is yet to be seen. */
double frame_scheduler_time(const struct frame_scheduler *scheduler);
