/* One frame, as the scheduler hands it to the painter and gets it back. */
#pragma once

#include "display/display.h"
#include "kiosk/camera/rig.h"
#include "kiosk/kiosk.h"
#include "kiosk/paint/test_pattern.h"

/* One screen's share of a job. */
struct screen_job {
    struct pattern_label label; /* with its place */
    const struct display *display;
    struct display_buffer *buffer; /* NULL if it sits this frame out */
    enum rotation rotation;
    struct pixel_format format; /* zeroed while it is not there */
    bool is_readable;           /* the buffer is ordinary memory */
};

/* The painter's from painter_start until painter_wait returns. */
struct paint_job {
    struct scene *scene; /* may be NULL */
    bool restyled;       /* it must be prepared again */
    double scene_time, now;
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
    struct kiosk_hooks hooks;
    struct mirror *mirror; /* may be NULL */
    struct sprite pointer; /* empty when hidden */
    bool shows_pattern;    /* in place of all that */

    struct layout layout;
    struct screen_job screens[MAX_SCREENS];
    size_t screen_count;
    double deadline; /* on clock_seconds(): a frame that ends later may miss its refresh */
    enum render_quality quality;
    bool captures;
    int32_t captured_screen; /* or NONE for the whole picture */
    bool waits_for_light;

    /* Results. */
    struct view views[SCENE_MAX_VIEWPORTS];
    struct framebuffer capture; /* with no pixels if that failed */
    double seconds;
    uint32_t rivals;         /* other painters that are keeping the same workers busy */
    double rival_seconds;    /* that their last frames took in all */
    double light_changes_in; /* seconds, as scene_illuminate gives them */
    bool is_tracing;
    int status;
};
