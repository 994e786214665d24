/* The thread that poses and draws, one job at a time. A job is one frame: the scene is posed and
 * the overlay laid out once, and then drawn for each screen. */
#pragma once

#include "display/display.h"
#include "kiosk/camera/rig.h"
#include "kiosk/kiosk.h"
#include "kiosk/paint/test_pattern.h"

struct painter;

/* One screen's share of a job. */
struct screen_job {
    struct pattern_label label; /* with its place */
    const struct display *display;
    struct display_buffer *buffer; /* NULL if it sits this frame out */
    enum rotation rotation;
    bool is_readable; /* the buffer is ordinary memory */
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

/* `done` is called on the loop after each job; also, now and then, when painter_wait came first.
 * Given a `first`, which must outlive it, it takes turns with that one's workers. */
struct painter *painter_create(struct loop *loop, const struct renderer_options *options,
                               struct painter *first, loop_callback *done, void *data,
                               struct error *error);
void painter_destroy(struct painter *painter);

void painter_start(struct painter *painter, struct paint_job *job);
bool painter_is_working(struct painter *painter);
void painter_wait(struct painter *painter);
/* Grows for as long as the painter is getting somewhere. */
uint64_t painter_progress(const struct painter *painter);
