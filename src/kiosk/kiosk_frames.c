/* When to draw, and at what quality. Nothing here runs, and no timer is set, while nothing changes.
 */
#include "kiosk/kiosk_private.h"

#include <errno.h>

#include "base/clock.h"
#include "base/log.h"

static const double BLIND_UPDATE_SECONDS = 0.05;
/* A drag's events come with gaps; the full picture is drawn after a longer one. */
static const double MOTION_LINGERS_SECONDS = 0.2;
static const double FAILED_FRAME_RETRY_SECONDS = 1;
/* Of a refresh. A frame that takes longer may miss the next one if it waits for the last flip. */
static const double HURRY_SHARE = 0.8;
/* Posing, culling and finding fonts finish no tile, but they use the CPU. So does an endless loop.
 */
static const double LEAST_WORK_SECONDS = 0.02, LONGEST_STEP_SECONDS = 300;

static double scene_time_at(const struct kiosk *kiosk, double now)
{
    return kiosk->paused ? kiosk->clock_origin : fmax(now - kiosk->clock_origin, 0);
}

double kiosk_scene_time(const struct kiosk *kiosk)
{
    return scene_time_at(kiosk, clock_seconds());
}

struct rig_context kiosk_rig_context(const struct kiosk *kiosk, size_t viewport, double now)
{
    return (struct rig_context){ kiosk->scene, &kiosk->viewports[viewport],
                                 (double)kiosk->width / kiosk->height, scene_time_at(kiosk, now),
                                 now };
}

static void wake(struct kiosk *kiosk)
{
    if (!kiosk->dispatching && !kiosk->painting)
        loop_timer_set(&kiosk->wake, 0);
}

void kiosk_redraw(void *data)
{
    struct kiosk *kiosk = data;
    kiosk->stale = true;
    wake(kiosk);
}

void kiosk_request_frame(struct kiosk *kiosk)
{
    kiosk->asked = true;
    kiosk_redraw(kiosk);
}

void kiosk_request_capture(struct kiosk *kiosk)
{
    kiosk->capture_asked = true;
    kiosk_request_frame(kiosk);
}

static void copy_viewports(struct kiosk *kiosk)
{
    kiosk->viewport_count = kiosk->scene ? kiosk->scene->viewports.count : 0;
    for (size_t i = 0; i < kiosk->viewport_count; i++)
        kiosk->viewports[i] = kiosk->scene->viewports.items[i];
    if (kiosk->steered_viewport >= kiosk->viewport_count)
        kiosk->steered_viewport = 0;
}

void kiosk_set_scene(struct kiosk *kiosk, struct scene *scene, bool keep_view)
{
    const double now = clock_seconds();
    if (!keep_view || !kiosk->scene) {
        for (size_t i = 0; i < SCENE_MAX_VIEWPORTS; i++)
            kiosk->rigs[i] = RIG_AT_REST;
        steering_halt(&kiosk->steering);
        kiosk->clock_origin = kiosk->paused ? 0 : now;
        kiosk->governor = (struct governor){ 0 };
    }
    if (!keep_view || !kiosk->scene || (scene && scene->walk != kiosk->scene_walks))
        kiosk->walking = kiosk->scene_walks = scene && scene->walk;
    kiosk->scene = scene;
    kiosk->restyled = false;
    copy_viewports(kiosk);
    for (size_t i = 0; i < kiosk->viewport_count; i++) {
        const struct rig_context context = kiosk_rig_context(kiosk, i, now);
        kiosk->views[i] = rig_view(&kiosk->rigs[i], &context);
    }
    kiosk_redraw(kiosk);
}

const struct view *kiosk_views(const struct kiosk *kiosk)
{
    return kiosk->scene ? kiosk->views : NULL;
}

static bool is_moving(const struct kiosk *kiosk, double now)
{
    if (!kiosk->scene)
        return false;
    for (size_t i = 0; i < kiosk->viewport_count; i++) {
        const struct rig_context context = kiosk_rig_context(kiosk, i, now);
        if (rig_is_flying(&kiosk->rigs[i], now) ||
            (!kiosk->paused && rig_is_turning(&kiosk->rigs[i], &context)))
            return true;
    }
    return steering_is_active(&kiosk->steering) ||
           (!kiosk->paused && scene_is_moving(kiosk->scene, scene_time_at(kiosk, now)));
}

static void update(struct kiosk *kiosk, double now)
{
    copy_viewports(kiosk);
    kiosk_apply_input(kiosk, now);
    kiosk->asked = false;
    if (kiosk->hooks.update)
        kiosk->hooks.update(kiosk->hooks.data, now);
    copy_viewports(kiosk);
    kiosk->moving = is_moving(kiosk, now);
    if (kiosk->moving || kiosk->asked_while_painting)
        kiosk->last_motion = now;
    kiosk->asked_while_painting = false;
}

static void start_job(struct kiosk *kiosk, struct display_buffer *buffer, double now)
{
    struct paint_job *job = &kiosk->job;
    kiosk->job_in_motion = now < kiosk->last_motion + MOTION_LINGERS_SECONDS;
    *job = (struct paint_job){
        .scene = kiosk->scene,
        .restyled = kiosk->restyled,
        .scene_time = scene_time_at(kiosk, now),
        .now = now,
        .width = kiosk->width,
        .height = kiosk->height,
        .hooks = kiosk->hooks,
        .display = kiosk->display,
        .buffer = buffer,
        .rotation = buffer ? display_info(kiosk->display)->rotation : ROTATE_0,
        .quality = kiosk->job_in_motion ? kiosk->governor.quality : QUALITY_FULL,
        .captures = kiosk->capture_asked,
    };
    memcpy(job->rigs, kiosk->rigs, sizeof job->rigs);
    if (kiosk->pointer_timer.armed)
        job->pointer = pointer_sprite(&kiosk->pointer, kiosk->pointer_position,
                                      MIN(kiosk->width, kiosk->height));
    kiosk->restyled = kiosk->capture_asked = kiosk->stale = false;
    kiosk->painting = true;
    loop_timer_cancel(&kiosk->refine);
    painter_start(kiosk->painter, job);
}

static void advance_without_screen(struct kiosk *kiosk, double now)
{
    if (kiosk->asked && now >= kiosk->next_blind_update) {
        kiosk->next_blind_update = now + BLIND_UPDATE_SECONDS;
        update(kiosk, now);
        if (kiosk->capture_asked)
            start_job(kiosk, NULL, now);
    }
    if (kiosk->asked)
        loop_timer_set(&kiosk->wake, kiosk->next_blind_update);
}

void kiosk_advance(void *data)
{
    struct kiosk *kiosk = data;
    if (kiosk->painting || !(kiosk->asked || kiosk->stale || kiosk->moving))
        return;
    if (display_state(kiosk->display) != DISPLAY_ON) {
        advance_without_screen(kiosk, clock_seconds());
        return;
    }
    const bool hurry = kiosk->job.seconds * display_info(kiosk->display)->mode.hz > HURRY_SHARE;
    struct display_buffer *buffer = display_acquire(kiosk->display, hurry);
    if (!buffer)
        return;
    const double now = clock_seconds();
    update(kiosk, now);
    start_job(kiosk, buffer, now);
}

static void submit(struct kiosk *kiosk)
{
    const struct paint_job *job = &kiosk->job;
    const double now = clock_seconds(), period = 1 / display_info(kiosk->display)->mode.hz;
    display_submit(kiosk->display);
    if (job->status) {
        log_error("cannot draw a frame: %s", strerror(-job->status));
        loop_timer_set(&kiosk->refine, now + FAILED_FRAME_RETRY_SECONDS);
        return;
    }
    meter_record(&kiosk->meter, now, job->seconds);
    if (kiosk->job_in_motion && !kiosk->options.keep_quality)
        governor_record(&kiosk->governor, job->seconds, period);
    if (job->quality != QUALITY_FULL && !kiosk->moving)
        loop_timer_set(&kiosk->refine, kiosk->last_motion + MOTION_LINGERS_SECONDS);
}

void kiosk_settle(struct kiosk *kiosk)
{
    if (!kiosk->painting)
        return;
    const struct paint_job *job = &kiosk->job;
    painter_wait(kiosk->painter);
    kiosk->painting = false;
    kiosk->asked_while_painting = kiosk->asked;
    memcpy(kiosk->views, job->views, sizeof kiosk->views);
    if (job->buffer)
        submit(kiosk);
    if (job->captures && kiosk->hooks.captured)
        kiosk->hooks.captured(kiosk->hooks.data, job->capture.pixels ? &job->capture : NULL);
    else
        free(job->capture.pixels);
    wake(kiosk);
}

static void collect_frame(void *data)
{
    struct kiosk *kiosk = data;
    if (!painter_is_working(kiosk->painter))
        kiosk_settle(kiosk);
}

/* The CPU time of all threads but this one. */
static double seconds_of_work(void)
{
    struct timespec all, own;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &all);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    return (double)(all.tv_sec - own.tv_sec) + (double)(all.tv_nsec - own.tv_nsec) * 1e-9;
}

bool kiosk_check_progress(struct kiosk *kiosk)
{
    const uint64_t progress = painter_progress(kiosk->painter);
    const double now = clock_seconds(), work = seconds_of_work();
    const bool advanced = progress != kiosk->progress_seen || !painter_is_working(kiosk->painter);
    const bool worked = work > kiosk->work_seen + LEAST_WORK_SECONDS;
    kiosk->progress_seen = progress;
    kiosk->work_seen = work;
    if (advanced)
        kiosk->progress_seen_at = now;
    return advanced || (worked && now < kiosk->progress_seen_at + LONGEST_STEP_SECONDS);
}

int kiosk_frames_init(struct kiosk *kiosk, struct error *error)
{
    loop_timer_init(&kiosk->wake, kiosk->loop, kiosk_advance, kiosk);
    loop_timer_init(&kiosk->refine, kiosk->loop, kiosk_redraw, kiosk);
    kiosk->painter =
        painter_create(kiosk->loop, &kiosk->options.renderer, collect_frame, kiosk, error);
    return kiosk->painter ? 0 : -EINVAL;
}
