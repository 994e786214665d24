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
/* Refreshes for which a screen that has no buffer may hold the others up. */
static const double LONGEST_REFUSAL = 1.25;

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

void frame_scheduler_request_capture(struct frame_scheduler *scheduler, int32_t screen)
{
    assert(screen >= NONE && screen < (int32_t)scheduler->screens->count);
    scheduler->captures_wanted |= 1U << (screen - NONE);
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

static struct display *display_of(const struct frame_scheduler *scheduler, size_t screen)
{
    return scheduler->screens->items[screen].display;
}

static double period_of(const struct frame_scheduler *scheduler, size_t screen)
{
    return 1 / display_info(display_of(scheduler, screen))->mode.hz;
}

static bool is_on(const struct frame_scheduler *scheduler, size_t screen)
{
    return display_state(display_of(scheduler, screen)) == DISPLAY_ON;
}

static struct screen_job describe_screen(const struct screen *screen, struct display_buffer *buffer)
{
    const struct screen_set *set = screen->set;
    const struct display_info *info = display_info(screen->display);
    const uint32_t number = set->start.width
                                ? test_pattern_wall_number(&set->layout, screen->place.area)
                                : screen->number + 1;
    return (struct screen_job){
        .label = { screen->options->name, number, screen->place },
        .display = screen->display,
        .buffer = buffer,
        .rotation = info ? info->rotation : ROTATE_0,
        .format = info ? info->format : (struct pixel_format){ 0 },
        .is_readable = info && !display_backend_can(info->backend, DISPLAY_TAKES_CONSOLE),
    };
}

/* `buffers` has one for each screen, or NULL. A job that `repeats` draws the last frame again. */
static void start_job(struct frame_scheduler *scheduler, struct display_buffer *const *buffers,
                      bool repeats)
{
    assert(scheduler->phase == FRAME_IDLE);
    const uint32_t captures = repeats ? 0 : scheduler->captures_wanted;
    struct paint_job *job = &scheduler->job;
    const enum render_quality last_quality = job->quality;
    scheduler->job_in_motion = clock_seconds() < scheduler->last_motion + MOTION_LINGERS_SECONDS;
    scheduler->job_repeats = repeats;
    *job = (struct paint_job){
        .now = scheduler->frame_time,
        .layout = scheduler->screens->layout,
        .screen_count = scheduler->screens->count,
        .deadline = clock_seconds() + HURRY_SHARE * scheduler->period,
        .quality = repeats                    ? last_quality
                   : scheduler->job_in_motion ? scheduler->governor.quality
                                              : QUALITY_FULL,
        .captures = captures,
        .captured_screen = captures ? __builtin_ctz(captures) + NONE : NONE,
        /* A still scene has no frames to drop, and its screenshot is what `render` gives. */
        .waits_for_light = captures && scheduler->motion != MOTION_ANIMATED,
        .light_changes_in = INFINITY,
    };
    for (size_t i = 0; i < job->screen_count; i++) {
        job->screens[i] = describe_screen(&scheduler->screens->items[i], buffers[i]);
        scheduler->paces[i].is_behind = !buffers[i] && (!repeats || scheduler->paces[i].is_behind);
    }
    scheduler->listener.describe(scheduler->listener.data, job);
    scheduler->captures_wanted &= ~(captures & -captures);
    if (scheduler->captures_wanted)
        scheduler->demand = DEMAND_UPDATE;
    else if (scheduler->demand == DEMAND_REDRAW)
        scheduler->demand = DEMAND_NONE;
    scheduler->phase = FRAME_PAINTING;
    loop_timer_cancel(&scheduler->refine);
    painter_start(scheduler->painter, job);
}

static void advance_without_screen(struct frame_scheduler *scheduler)
{
    const double now = clock_seconds();
    if (scheduler->demand == DEMAND_UPDATE && now >= scheduler->next_blind_update) {
        scheduler->next_blind_update = now + BLIND_UPDATE_SECONDS;
        update(scheduler, now);
        if (scheduler->captures_wanted)
            start_job(scheduler, (struct display_buffer *[MAX_SCREENS]){ NULL }, false);
    }
    if (scheduler->demand == DEMAND_UPDATE)
        loop_timer_set(&scheduler->wake, scheduler->next_blind_update);
}

/* Those that are on, the fastest first. Rates within a percent are the same: 59.94 and 60, say. */
static size_t rank_screens(const struct frame_scheduler *scheduler, size_t order[MAX_SCREENS])
{
    size_t count = 0;
    for (size_t i = 0; i < scheduler->screens->count; i++) {
        if (!is_on(scheduler, i))
            continue;
        size_t at = count++;
        for (; at > 0 && period_of(scheduler, i) < 0.99 * period_of(scheduler, order[at - 1]); at--)
            order[at] = order[at - 1];
        order[at] = i;
    }
    return count;
}

/* Finds the screen that sets the pace, and takes its buffer. NONE while it has yet to give one. */
static int32_t acquire_pacer(struct frame_scheduler *scheduler, const size_t *order, size_t count,
                             struct display_buffer **buffers)
{
    const double now = clock_seconds();
    const double cost = scheduler->job.seconds + scheduler->job.rival_seconds;
    for (const size_t *screen = order; screen < order + count; screen++) {
        struct screen_pace *pace = &scheduler->paces[*screen];
        const double period = period_of(scheduler, *screen);
        buffers[*screen] =
            display_acquire(display_of(scheduler, *screen), cost > HURRY_SHARE * period);
        pace->refused_since = buffers[*screen]          ? 0
                              : pace->refused_since > 0 ? pace->refused_since
                                                        : now;
        if (buffers[*screen])
            return (int32_t)*screen;
        const double overdue_at = pace->refused_since + LONGEST_REFUSAL * period;
        if (now < overdue_at && screen + 1 < order + count) {
            loop_timer_set(&scheduler->wake, overdue_at);
            break;
        }
    }
    return NONE;
}

/* The others' refreshes fall anywhere in the pacer's, so they do not wait for their last flips. */
static bool acquire_rest(struct frame_scheduler *scheduler, struct display_buffer **buffers,
                         bool only_behind)
{
    bool any = false;
    for (size_t i = 0; i < scheduler->screens->count; i++) {
        struct screen_pace *pace = &scheduler->paces[i];
        if (buffers[i] || !is_on(scheduler, i) || (only_behind && !pace->is_behind))
            continue;
        buffers[i] = display_acquire(display_of(scheduler, i), !only_behind);
        pace->refused_since = buffers[i] ? 0 : pace->refused_since;
        any |= buffers[i] != NULL;
    }
    return any;
}

void frame_scheduler_advance(struct frame_scheduler *scheduler)
{
    struct display_buffer *buffers[MAX_SCREENS] = { NULL };
    if (scheduler->phase != FRAME_IDLE)
        return;
    if (scheduler->demand == DEMAND_NONE && scheduler->motion != MOTION_ANIMATED) {
        if (acquire_rest(scheduler, buffers, true))
            start_job(scheduler, buffers, true);
        return;
    }
    size_t order[MAX_SCREENS];
    const size_t count = rank_screens(scheduler, order);
    if (count == 0) {
        advance_without_screen(scheduler);
        return;
    }
    const int32_t pacer = acquire_pacer(scheduler, order, count, buffers);
    if (pacer == NONE)
        return;
    loop_timer_cancel(&scheduler->wake);
    acquire_rest(scheduler, buffers, false);
    scheduler->period = period_of(scheduler, (size_t)pacer);
    const double lead =
        fmin(meter_expected_seconds(&scheduler->meter), LONGEST_LEAD * scheduler->period);
    update(scheduler,
           display_presentation_time(display_of(scheduler, (size_t)pacer), clock_seconds() + lead));
    start_job(scheduler, buffers, false);
}

void frame_scheduler_dispatch(struct frame_scheduler *scheduler)
{
    scheduler->dispatching = true;
    loop_dispatch(scheduler->loop);
    frame_scheduler_advance(scheduler);
    scheduler->dispatching = false;
}

/* Kiosks that share the workers each have a right to an equal part of a refresh, and may use
 * whatever the others leave of theirs. */
static void record_cost(struct frame_scheduler *scheduler, double now)
{
    const struct paint_job *job = &scheduler->job;
    const double ceded = scheduler->period * job->rivals / (job->rivals + 1);
    meter_record(&scheduler->meter, now, job->seconds);
    scheduler->governor.leaves_time = job->is_tracing;
    if (scheduler->job_in_motion && !scheduler->keeps_quality)
        governor_record(&scheduler->governor, job->seconds,
                        scheduler->period - fmin(job->rival_seconds, ceded));
}

static void submit(struct frame_scheduler *scheduler)
{
    const struct paint_job *job = &scheduler->job;
    const double now = clock_seconds();
    bool has_buffers = false;
    for (size_t i = 0; i < job->screen_count; i++) {
        if (job->screens[i].buffer)
            display_submit(display_of(scheduler, i));
        has_buffers |= job->screens[i].buffer != NULL;
    }
    if (!has_buffers)
        return;
    if (job->status) {
        log_error("cannot draw a frame: %s", strerror(-job->status));
        loop_timer_set(&scheduler->refine, now + FAILED_FRAME_RETRY_SECONDS);
        return;
    }
    if (!scheduler->job_repeats)
        record_cost(scheduler, now);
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

int frame_scheduler_init(struct frame_scheduler *scheduler, const struct kiosk_options *options,
                         struct painter *first, struct error *error)
{
    struct loop *loop = scheduler->loop;
    scheduler->keeps_quality = options->keep_quality;
    loop_timer_init(&scheduler->wake, loop, advance, scheduler);
    loop_timer_init(&scheduler->refine, loop, redraw, scheduler);
    scheduler->painter =
        painter_create(loop, &options->renderer, first, collect_frame, scheduler, error);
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
