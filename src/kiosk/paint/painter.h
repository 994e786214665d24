/* The thread that poses and draws, one job at a time. */
#pragma once

#include "display/display.h"
#include "kiosk/camera/rig.h"
#include "kiosk/kiosk.h"

struct painter;

/* The painter's from painter_start until painter_wait returns. */
struct paint_job {
    struct scene *scene; /* may be NULL */
    bool restyled;       /* it must be prepared again */
    double scene_time, now;
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
    int32_t width, height; /* of the canvas */
    struct rect picture;   /* on it */
    struct kiosk_hooks hooks;
    struct mirror *mirror; /* may be NULL */
    struct sprite pointer; /* empty when hidden */

    const struct display *display;
    struct display_buffer *buffer; /* may be NULL */
    enum rotation rotation;
    bool is_readable; /* the buffer is ordinary memory */
    double deadline;  /* on clock_seconds(): a frame that ends later may miss its refresh */
    enum render_quality quality;
    bool captures;
    bool waits_for_light;

    /* Results. */
    struct view views[SCENE_MAX_VIEWPORTS];
    struct framebuffer capture; /* with no pixels if that failed */
    double seconds;
    double light_changes_in; /* seconds, as scene_illuminate gives them */
    bool is_tracing;
    int status;
};

/* `done` is called on the loop after each job; also, now and then, when painter_wait came first. */
struct painter *painter_create(struct loop *loop, const struct renderer_options *options,
                               loop_callback *done, void *data, struct error *error);
void painter_destroy(struct painter *painter);

void painter_start(struct painter *painter, struct paint_job *job);
bool painter_is_working(struct painter *painter);
void painter_wait(struct painter *painter);
/* Grows for as long as the painter is getting somewhere. */
uint64_t painter_progress(const struct painter *painter);
