#include "kiosk/paint/painter.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "kiosk/paint/screen_painter.h"
#include "scene/indirect/illumination.h"
#include "scene/tools/tools.h"

/* A painter that has drawn nothing for this long is no longer in the way of others. */
static const double RIVALRY_SECONDS = 0.25;

struct painter {
    struct renderer *renderer;
    struct screen_painter screens;
    ARRAY(struct sprite) sprites;
    struct loop_bell done;
    pthread_t thread;
    bool has_thread;

    struct painter *first, *next; /* of those that share workers */
    pthread_mutex_t turn;         /* the first's guards the workers, that list and these two */
    double last_seconds, last_end;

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
    const struct illumination_request light = { (int64_t)job->layout.width * job->layout.height,
                                                job->waits_for_light, pool };
    job->light_changes_in = scene_illuminate(scene, &light);
    job->is_tracing = scene_is_tracing(scene);
    for (size_t i = 0; i < scene->viewports.count; i++) {
        const struct camera_context context = { scene, &scene->viewports.items[i],
                                                (double)job->layout.width / job->layout.height,
                                                job->scene_time, job->now };
        job->views[i] = camera_rig_view(&job->rigs[i], &context);
    }
    torch_follow_view(scene, job->views);
}

/* Leaves room for the pointer after the overlay's sprites. */
static int gather_sprites(struct painter *painter, const struct paint_job *job)
{
    const struct kiosk_frame frame = { job->scene, job->scene ? job->views : NULL,
                                       job->layout.width, job->layout.height, job->now };
    const struct sprite *sprites = NULL;
    const size_t count =
        job->hooks.overlay ? job->hooks.overlay(job->hooks.data, &frame, &sprites) : 0;
    if (!ARRAY_RESERVE(&painter->sprites, count + 1))
        return -ENOMEM;
    for (size_t i = 0; i < count; i++)
        painter->sprites.items[i] = sprites[i];
    painter->sprites.items[count] = job->pointer;
    painter->screens.sprites = painter->sprites.items;
    painter->screens.overlay_count = count;
    return 0;
}

static void note_rivals(struct painter *painter, struct paint_job *job)
{
    painter->last_seconds = job->seconds;
    painter->last_end = clock_seconds();
    for (const struct painter *other = painter->first; other; other = other->next) {
        if (other != painter && other->last_end > painter->last_end - RIVALRY_SECONDS) {
            job->rivals++;
            job->rival_seconds += other->last_seconds;
        }
    }
}

static void paint(struct painter *painter, struct paint_job *job)
{
    const double start = clock_seconds();
    job->capture.pixels = NULL;
    if (job->scene)
        pose(painter, job);
    job->status = gather_sprites(painter, job);
    const bool drew = screen_painter_draw(&painter->screens, job);
    job->seconds = clock_seconds() - start;
    note_rivals(painter, job);
    for (const struct screen_job *screen = job->screens; screen < job->screens + job->screen_count;
         screen++)
        if (screen->buffer && screen->buffer->frame)
            display_flush(screen->display, screen->buffer);
    if (job->mirror && drew && !job->status)
        screen_painter_reflect(&painter->screens, job);
    if (job->captures && !job->status)
        screen_painter_capture(&painter->screens, job);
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
        pthread_mutex_lock(&painter->first->turn);
        paint(painter, job);
        pthread_mutex_unlock(&painter->first->turn);
        pthread_mutex_lock(&painter->lock);
        painter->job = NULL;
        pthread_cond_broadcast(&painter->changed);
        loop_bell_ring(&painter->done);
    }
    pthread_mutex_unlock(&painter->lock);
    return NULL;
}

static void join(struct painter *painter, struct painter *first)
{
    painter->first = first ?: painter;
    if (!first)
        return;
    pthread_mutex_lock(&first->turn);
    painter->next = first->next;
    first->next = painter;
    pthread_mutex_unlock(&first->turn);
}

static void leave(struct painter *painter)
{
    struct painter *first = painter->first, **link = &first->next;
    assert(painter != first || !painter->next);
    if (painter == first)
        return;
    pthread_mutex_lock(&first->turn);
    while (*link != painter)
        link = &(*link)->next;
    *link = painter->next;
    pthread_mutex_unlock(&first->turn);
}

struct painter *painter_create(struct loop *loop, const struct renderer_options *options,
                               struct painter *first, loop_callback *done, void *data,
                               struct error *error)
{
    struct painter *painter = calloc(1, sizeof *painter);
    if (!painter) {
        error_no_memory(error);
        return NULL;
    }
    pthread_mutex_init(&painter->lock, NULL);
    pthread_cond_init(&painter->changed, NULL);
    pthread_mutex_init(&painter->turn, NULL);
    join(painter, first);
    error_no_memory(error);
    painter->renderer =
        first ? renderer_create_beside(first->renderer) : renderer_create(options, error);
    painter->screens.renderer = painter->renderer;
    if (painter->renderer) {
        int status = loop_bell_init(&painter->done, loop, done, data);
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
    leave(painter);
    screen_painter_finish(&painter->screens);
    renderer_destroy(painter->renderer);
    ARRAY_FINISH(&painter->sprites);
    pthread_mutex_destroy(&painter->turn);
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
