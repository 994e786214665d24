#include "kiosk/paint/painter.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "kiosk/paint/mirror.h"
#include "scene/indirect/illumination.h"
#include "scene/tools/tools.h"

_Static_assert((int)RENDER_MAX_DAMAGE <= (int)DISPLAY_MAX_DAMAGE,
               "a frame's damage fits its buffer");

struct painter {
    struct renderer *renderer;
    struct render_target *target;
    ARRAY(struct sprite) sprites;
    struct loop_bell done;
    pthread_t thread;
    bool has_thread;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct paint_job *job; /* NULL while idle */
    uint64_t jobs_started;
    bool stopping;
};

static void pose(struct painter *painter, struct paint_job *job)
{
    struct scene *scene = job->scene;
    struct pool *pool = renderer_pool(painter->renderer);
    struct error error;
    if (job->restyled && scene_prepare(scene, pool, &error))
        log_error("cannot change the style: %s", error.message);
    scene_pose(scene, job->scene_time, pool);
    const struct illumination_request light = { (int64_t)job->width * job->height,
                                                job->waits_for_light, pool };
    job->light_changes_in = scene_illuminate(scene, &light);
    job->is_tracing = scene_is_tracing(scene);
    for (size_t i = 0; i < scene->viewports.count; i++) {
        const struct camera_context context = { scene, &scene->viewports.items[i],
                                                (double)job->width / job->height, job->scene_time,
                                                job->now };
        job->views[i] = camera_rig_view(&job->rigs[i], &context);
    }
    torch_follow_view(scene, job->views);
}

/* Leaves room for the pointer after the overlay's sprites. */
static int gather_sprites(struct painter *painter, const struct paint_job *job)
{
    const struct kiosk_frame frame = { job->scene, job->scene ? job->views : NULL, job->width,
                                       job->height, job->now };
    const struct sprite *sprites = NULL;
    const size_t count =
        job->hooks.overlay ? job->hooks.overlay(job->hooks.data, &frame, &sprites) : 0;
    if (!ARRAY_RESERVE(&painter->sprites, count + 1))
        return -ENOMEM;
    for (size_t i = 0; i < count; i++)
        painter->sprites.items[i] = sprites[i];
    painter->sprites.items[count] = job->pointer;
    painter->sprites.count = count;
    return 0;
}

static int draw_to_display(struct painter *painter, const struct paint_job *job,
                           struct frame_request request)
{
    struct display_buffer *buffer = job->buffer;
    request.sprite_count += !rect_is_empty(job->pointer.area);
    request.rotation = job->rotation;
    request.quality = job->quality;
    request.held_frame = buffer->frame;
    struct frame_report report;
    const int status =
        renderer_draw(painter->renderer, painter->target, &request, &buffer->framebuffer, &report);
    if (status)
        return status;
    buffer->frame = report.frame;
    buffer->damage_count = report.damage_count;
    memcpy(buffer->damage, report.damage, report.damage_count * sizeof *report.damage);
    return 0;
}

static void capture(struct painter *painter, struct paint_job *job,
                    const struct frame_request *request)
{
    const int32_t width = rect_width(job->picture), height = rect_height(job->picture);
    const size_t pitch = (size_t)width * sizeof(uint32_t);
    job->capture = (struct framebuffer){ allocate_aligned((size_t)height, pitch), width, height,
                                         pitch, PIXEL_FORMAT_XRGB8888 };
    if (job->capture.pixels &&
        renderer_draw(painter->renderer, NULL, request, &job->capture, NULL)) {
        free(job->capture.pixels);
        job->capture.pixels = NULL;
    }
}

static void reflect(struct painter *painter, const struct paint_job *job,
                    struct frame_request request)
{
    const struct framebuffer *screen = &job->buffer->framebuffer;
    const bool copies = job->is_readable && job->rotation == ROTATE_0 &&
                        !memcmp(&screen->format, &PIXEL_FORMAT_XRGB8888, sizeof screen->format);
    request.sprite_count += !rect_is_empty(job->pointer.area);
    request.quality = job->quality;
    mirror_offer(job->mirror,
                 &(struct mirror_source){ painter->renderer, &request, copies ? screen : NULL,
                                          rect_width(job->picture), rect_height(job->picture),
                                          job->deadline - clock_seconds() });
}

static void paint(struct painter *painter, struct paint_job *job)
{
    const double start = clock_seconds();
    job->capture.pixels = NULL;
    if (job->scene)
        pose(painter, job);
    job->status = gather_sprites(painter, job);
    const struct frame_request request = { .scene = job->scene,
                                           .views = job->scene ? job->views : NULL,
                                           .sprites = painter->sprites.items,
                                           .sprite_count = painter->sprites.count,
                                           .place = { job->width, job->height, job->picture.x0,
                                                      job->picture.y0 } };
    if (job->buffer && !job->status)
        job->status = draw_to_display(painter, job, request);
    job->seconds = clock_seconds() - start;
    if (job->buffer && job->status)
        job->buffer->frame = 0;
    else if (job->buffer)
        display_flush(job->display, job->buffer);
    if (job->mirror && job->buffer && !job->status)
        reflect(painter, job, request);
    if (job->captures && !job->status)
        capture(painter, job, &request);
}

static void *work(void *data)
{
    struct painter *painter = data;
    pthread_mutex_lock(&painter->lock);
    while (painter->job || !painter->stopping) {
        struct paint_job *job = painter->job;
        if (!job) {
            pthread_cond_wait(&painter->changed, &painter->lock);
            continue;
        }
        pthread_mutex_unlock(&painter->lock);
        paint(painter, job);
        pthread_mutex_lock(&painter->lock);
        painter->job = NULL;
        pthread_cond_broadcast(&painter->changed);
        loop_bell_ring(&painter->done);
    }
    pthread_mutex_unlock(&painter->lock);
    return NULL;
}

struct painter *painter_create(struct loop *loop, const struct renderer_options *options,
                               loop_callback *done, void *data, struct error *error)
{
    struct painter *painter = calloc(1, sizeof *painter);
    if (!painter) {
        error_no_memory(error);
        return NULL;
    }
    pthread_mutex_init(&painter->lock, NULL);
    pthread_cond_init(&painter->changed, NULL);
    painter->renderer = renderer_create(options, error);
    if (painter->renderer) {
        painter->target = render_target_create();
        int status = painter->target ? loop_bell_init(&painter->done, loop, done, data) : -ENOMEM;
        if (!status)
            status = thread_start(&painter->thread, work, painter);
        painter->has_thread = !status;
        if (!status)
            return painter;
        error_set(error, status, "cannot start drawing: %s", strerror(-status));
    }
    painter_destroy(painter);
    return NULL;
}

void painter_destroy(struct painter *painter)
{
    if (!painter)
        return;
    pthread_mutex_lock(&painter->lock);
    painter->stopping = true;
    pthread_cond_broadcast(&painter->changed);
    pthread_mutex_unlock(&painter->lock);
    if (painter->has_thread)
        pthread_join(painter->thread, NULL);
    loop_bell_finish(&painter->done);
    render_target_destroy(painter->target);
    renderer_destroy(painter->renderer);
    ARRAY_FINISH(&painter->sprites);
    pthread_cond_destroy(&painter->changed);
    pthread_mutex_destroy(&painter->lock);
    free(painter);
}

void painter_start(struct painter *painter, struct paint_job *job)
{
    pthread_mutex_lock(&painter->lock);
    assert(!painter->job);
    painter->job = job;
    painter->jobs_started++;
    pthread_mutex_unlock(&painter->lock);
    pthread_cond_broadcast(&painter->changed);
}

bool painter_is_working(struct painter *painter)
{
    pthread_mutex_lock(&painter->lock);
    const bool working = painter->job;
    pthread_mutex_unlock(&painter->lock);
    return working;
}

void painter_wait(struct painter *painter)
{
    pthread_mutex_lock(&painter->lock);
    while (painter->job)
        pthread_cond_wait(&painter->changed, &painter->lock);
    pthread_mutex_unlock(&painter->lock);
}

uint64_t painter_progress(const struct painter *painter)
{
    return painter->jobs_started + renderer_heartbeat(painter->renderer);
}
