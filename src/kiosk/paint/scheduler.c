#include "kiosk/paint/scheduler.h"

#include <assert.h>
#include <errno.h>

#include "base/clock.h"
#include "base/log.h"

static const double BLIND_UPDATE_SECONDS = 0.05;
/* A drag's events come with gaps; the full picture is drawn after a longer one. */
static const double MOTION_LINGERS_SECONDS = 0.2;
static const double FAILED_FRAME_RETRY_SECONDS = 1;
/* Of a refresh. A frame that takes longer may miss the next one if it waits for the last flip. */
static const double HURRY_SHARE = 0.8;
/* Drawing is counted as at most this many refreshes. Time cannot run back, so a guess that is too
 * late, as when quality steps down, would hold the picture still for as long. */
static const double LONGEST_LEAD = 2;

double frame_scheduler_time(const struct frame_scheduler *scheduler)
{
    return scheduler->phase == FRAME_UPDATING ? scheduler->frame_time
                                              : fmax(clock_seconds(), scheduler->frame_time);
}

/* A dispatch ends by advancing, and so does a frame. */
static void wake(struct frame_scheduler *scheduler)
{
    if (!scheduler->dispatching && scheduler->phase != FRAME_PAINTING)
        loop_timer_set(&scheduler->wake, 0);
}

void frame_scheduler_request(struct frame_scheduler *scheduler, enum frame_demand demand)
{
    scheduler->demand = MAX(scheduler->demand, demand);
    wake(scheduler);
}

void frame_scheduler_request_capture(struct frame_scheduler *scheduler)
{
    scheduler->capture_wanted = true;
    frame_scheduler_request(scheduler, DEMAND_UPDATE);
}

void frame_scheduler_reset_quality(struct frame_scheduler *scheduler)
{
    scheduler->governor = (struct governor){ 0 };
}

/* Time never runs backwards from one frame to the next, even if a prediction was too late. */
static void update(struct frame_scheduler *scheduler, double time)
{
    assert(scheduler->phase == FRAME_IDLE);
    const struct frame_listener *listener = &scheduler->listener;
    scheduler->phase = FRAME_UPDATING;
    scheduler->frame_time = fmax(time, scheduler->frame_time);
    const bool steered = listener->take_input(listener->data, scheduler->frame_time);
    scheduler->demand = DEMAND_REDRAW;
    const bool animated = listener->update(listener->data, scheduler->frame_time);
    if (steered || animated || scheduler->motion == MOTION_STREAMING)
        scheduler->last_motion = clock_seconds();
    scheduler->motion = animated ? MOTION_ANIMATED : MOTION_NONE;
    scheduler->phase = FRAME_IDLE;
}

static void start_job(struct frame_scheduler *scheduler, struct display_buffer *buffer)
{
    assert(scheduler->phase == FRAME_IDLE);
    scheduler->job_in_motion = clock_seconds() < scheduler->last_motion + MOTION_LINGERS_SECONDS;
    scheduler->job = (struct paint_job){
        .now = scheduler->frame_time,
        .display = scheduler->display,
        .buffer = buffer,
        .rotation = buffer ? display_info(scheduler->display)->rotation : ROTATE_0,
        .quality = scheduler->job_in_motion ? scheduler->governor.quality : QUALITY_FULL,
        .captures = scheduler->capture_wanted,
        /* A still scene has no frames to drop, and its screenshot is what `render` gives. */
        .waits_for_light = scheduler->capture_wanted && scheduler->motion != MOTION_ANIMATED,
        .light_changes_in = INFINITY,
    };
    if (buffer) {
        const struct display_info *info = display_info(scheduler->display);
        scheduler->job.is_readable = !display_backend_can(info->backend, DISPLAY_TAKES_CONSOLE);
        scheduler->job.deadline = clock_seconds() + HURRY_SHARE / info->mode.hz;
    }
    scheduler->listener.describe(scheduler->listener.data, &scheduler->job);
    scheduler->capture_wanted = false;
    if (scheduler->demand == DEMAND_REDRAW)
        scheduler->demand = DEMAND_NONE;
    scheduler->phase = FRAME_PAINTING;
    loop_timer_cancel(&scheduler->refine);
    painter_start(scheduler->painter, &scheduler->job);
}

static void advance_without_screen(struct frame_scheduler *scheduler)
{
    const double now = clock_seconds();
    if (scheduler->demand == DEMAND_UPDATE && now >= scheduler->next_blind_update) {
        scheduler->next_blind_update = now + BLIND_UPDATE_SECONDS;
        update(scheduler, now);
        if (scheduler->capture_wanted)
            start_job(scheduler, NULL);
    }
    if (scheduler->demand == DEMAND_UPDATE)
        loop_timer_set(&scheduler->wake, scheduler->next_blind_update);
}

void frame_scheduler_advance(struct frame_scheduler *scheduler)
{
    struct display *display = scheduler->display;
    if (scheduler->phase != FRAME_IDLE ||
        (scheduler->demand == DEMAND_NONE && scheduler->motion != MOTION_ANIMATED))
        return;
    if (display_state(display) != DISPLAY_ON) {
        advance_without_screen(scheduler);
        return;
    }
    const double period = 1 / display_info(display)->mode.hz;
    const bool hurry = scheduler->job.seconds > HURRY_SHARE * period;
    struct display_buffer *buffer = display_acquire(display, hurry);
    if (!buffer)
        return;
    const double lead = fmin(meter_expected_seconds(&scheduler->meter), LONGEST_LEAD * period);
    update(scheduler, display_presentation_time(display, clock_seconds() + lead));
    start_job(scheduler, buffer);
}

void frame_scheduler_dispatch(struct frame_scheduler *scheduler)
{
    scheduler->dispatching = true;
    loop_dispatch(scheduler->loop);
    frame_scheduler_advance(scheduler);
    scheduler->dispatching = false;
}

static void submit(struct frame_scheduler *scheduler)
{
    const struct paint_job *job = &scheduler->job;
    const double now = clock_seconds(), period = 1 / display_info(scheduler->display)->mode.hz;
    display_submit(scheduler->display);
    if (job->status) {
        log_error("cannot draw a frame: %s", strerror(-job->status));
        loop_timer_set(&scheduler->refine, now + FAILED_FRAME_RETRY_SECONDS);
        return;
    }
    meter_record(&scheduler->meter, now, job->seconds);
    scheduler->governor.leaves_time = job->is_tracing;
    if (scheduler->job_in_motion && !scheduler->keeps_quality)
        governor_record(&scheduler->governor, job->seconds, period);
    double better_at = now + job->light_changes_in;
    if (job->quality != QUALITY_FULL)
        better_at = fmin(better_at, scheduler->last_motion + MOTION_LINGERS_SECONDS);
    if (isfinite(better_at) && scheduler->motion != MOTION_ANIMATED)
        loop_timer_set(&scheduler->refine, better_at);
}

void frame_scheduler_settle(struct frame_scheduler *scheduler)
{
    if (scheduler->phase != FRAME_PAINTING)
        return;
    painter_wait(scheduler->painter);
    scheduler->phase = FRAME_IDLE;
    if (scheduler->demand == DEMAND_UPDATE)
        scheduler->motion = MOTION_STREAMING;
    if (scheduler->job.buffer)
        submit(scheduler);
    scheduler->listener.painted(scheduler->listener.data, &scheduler->job);
    wake(scheduler);
}

static void collect_frame(void *data)
{
    struct frame_scheduler *scheduler = data;
    if (!painter_is_working(scheduler->painter))
        frame_scheduler_settle(scheduler);
}

static void advance(void *scheduler)
{
    frame_scheduler_advance(scheduler);
}

static void redraw(void *scheduler)
{
    frame_scheduler_request(scheduler, DEMAND_REDRAW);
}

int frame_scheduler_init(struct frame_scheduler *scheduler, struct loop *loop,
                         const struct kiosk_options *options, const struct frame_listener *listener,
                         struct error *error)
{
    *scheduler = (struct frame_scheduler){ .listener = *listener,
                                           .loop = loop,
                                           .keeps_quality = options->keep_quality };
    loop_timer_init(&scheduler->wake, loop, advance, scheduler);
    loop_timer_init(&scheduler->refine, loop, redraw, scheduler);
    scheduler->painter = painter_create(loop, &options->renderer, collect_frame, scheduler, error);
    return scheduler->painter ? 0 : -EINVAL;
}

void frame_scheduler_finish(struct frame_scheduler *scheduler)
{
    painter_destroy(scheduler->painter);
    if (scheduler->phase == FRAME_PAINTING)
        free(scheduler->job.capture.pixels);
    loop_timer_cancel(&scheduler->wake);
    loop_timer_cancel(&scheduler->refine);
}
