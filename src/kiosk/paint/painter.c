#include "kiosk/paint/painter.h"

#include <assert.h>
#include <errno.h>
#include <pthread.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/thread.h"
#include "kiosk/paint/mirror.h"
#include "kiosk/paint/scaled_sprites.h"
#include "scene/indirect/illumination.h"
#include "scene/tools/tools.h"

_Static_assert((int)RENDER_MAX_DAMAGE <= (int)DISPLAY_MAX_DAMAGE,
               "a frame's damage fits its buffer");

/* A painter that has drawn nothing for this long is no longer in the way of others. */
static const double RIVALRY_SECONDS = 0.25;

struct painter {
    struct renderer *renderer;
    struct render_target *targets[MAX_SCREENS]; /* each is made for its first frame */
    struct scaled_sprites scaled[MAX_SCREENS];
    struct test_pattern pattern;
    ARRAY(struct sprite) sprites;
    ARRAY(struct sprite) pattern_sprites;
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
    painter->sprites.count = count;
    return 0;
}

static int request_pattern(struct painter *painter, const struct paint_job *job, int32_t screen,
                           struct frame_request *request)
{
    struct pattern_label labels[MAX_SCREENS];
    for (size_t i = 0; i < job->screen_count; i++)
        labels[i] = job->screens[i].label;
    const int count =
        ARRAY_RESERVE(&painter->pattern_sprites, TEST_PATTERN_MAX_SPRITES)
            ? test_pattern_build(&painter->pattern, &job->layout, labels, job->screen_count, screen,
                                 painter->pattern_sprites.items)
            : -ENOMEM;
    *request = (struct frame_request){ .sprites = painter->pattern_sprites.items,
                                       .sprite_count = (size_t)MAX(count, 0) };
    return MIN(count, 0);
}

static bool is_scaled(const struct screen_place *place)
{
    return place->width != rect_width(place->area) || place->height != rect_height(place->area);
}

/* What a screen shows, upright; or with NONE, the whole picture. */
static int make_request(struct painter *painter, const struct paint_job *job, int32_t screen,
                        bool with_pointer, struct frame_request *request)
{
    const struct layout *layout = &job->layout;
    const bool shows_pointer = with_pointer && !rect_is_empty(job->pointer.area);
    *request =
        (struct frame_request){ job->scene, job->scene ? job->views : NULL, painter->sprites.items,
                                painter->sprites.count + shows_pointer };
    if (job->shows_pattern && request_pattern(painter, job, screen, request))
        return -ENOMEM;
    if (screen == NONE) {
        request->place = (struct canvas_place){ layout->width, layout->height, layout->picture.x0,
                                                layout->picture.y0 };
        return 0;
    }
    const struct screen_place *place = &job->screens[screen].label.place;
    const struct screen_fit fit = layout_fit(layout, place);
    request->place = fit.place;
    return is_scaled(place) ? scaled_sprites_apply(&painter->scaled[screen], &fit, place, request)
                            : 0;
}

static int draw_screen(struct painter *painter, const struct paint_job *job, int32_t screen)
{
    struct display_buffer *buffer = job->screens[screen].buffer;
    struct render_target **target = &painter->targets[screen];
    struct frame_request request;
    *target = *target ?: render_target_create();
    if (!*target || make_request(painter, job, screen, true, &request))
        return -ENOMEM;
    request.rotation = job->screens[screen].rotation;
    request.quality = job->quality;
    request.held_frame = buffer->frame;
    struct frame_report report;
    const int status =
        renderer_draw(painter->renderer, *target, &request, &buffer->framebuffer, &report);
    if (status)
        return status;
    buffer->frame = report.frame;
    buffer->damage_count = report.damage_count;
    memcpy(buffer->damage, report.damage, report.damage_count * sizeof *report.damage);
    return 0;
}

/* Returns whether any had a buffer. */
static bool draw_screens(struct painter *painter, struct paint_job *job)
{
    bool drew = false;
    for (size_t i = 0; i < job->screen_count; i++) {
        struct display_buffer *buffer = job->screens[i].buffer;
        if (!buffer)
            continue;
        drew = true;
        job->status = job->status ?: draw_screen(painter, job, (int32_t)i);
        buffer->frame = job->status ? 0 : buffer->frame;
    }
    return drew;
}

static void capture(struct painter *painter, struct paint_job *job)
{
    const int32_t screen = job->captured_screen;
    const struct screen_place *place = screen == NONE ? NULL : &job->screens[screen].label.place;
    const int32_t width = place ? place->width : rect_width(job->layout.picture);
    const int32_t height = place ? place->height : rect_height(job->layout.picture);
    const size_t pitch = (size_t)width * sizeof(uint32_t);
    struct frame_request request;
    job->capture = (struct framebuffer){ allocate_aligned((size_t)height, pitch), width, height,
                                         pitch, PIXEL_FORMAT_XRGB8888 };
    if (job->capture.pixels &&
        (make_request(painter, job, screen, false, &request) ||
         renderer_draw(painter->renderer, NULL, &request, &job->capture, NULL))) {
        free(job->capture.pixels);
        job->capture.pixels = NULL;
    }
}

/* A buffer that holds the whole picture just as the mirror wants it, or NULL. */
static const struct framebuffer *find_copy(const struct paint_job *job)
{
    const struct screen_job *screen = job->screens;
    const struct screen_place *place = &screen->label.place;
    const struct framebuffer *copy = screen->buffer ? &screen->buffer->framebuffer : NULL;
    return copy && screen->is_readable && screen->rotation == ROTATE_0 && !is_scaled(place) &&
                   rect_equal(place->area, job->layout.picture) &&
                   !memcmp(&copy->format, &PIXEL_FORMAT_XRGB8888, sizeof copy->format)
               ? copy
               : NULL;
}

static void reflect(struct painter *painter, const struct paint_job *job)
{
    const struct rect picture = job->layout.picture;
    struct frame_request request;
    if (make_request(painter, job, NONE, true, &request))
        return;
    request.quality = job->quality;
    mirror_offer(job->mirror, &(struct mirror_source){ painter->renderer, &request, find_copy(job),
                                                       rect_width(picture), rect_height(picture),
                                                       job->deadline - clock_seconds() });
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
    if (!job->shows_pattern)
        test_pattern_finish(&painter->pattern);
    if (job->scene)
        pose(painter, job);
    job->status = gather_sprites(painter, job);
    const bool drew = draw_screens(painter, job);
    job->seconds = clock_seconds() - start;
    note_rivals(painter, job);
    for (const struct screen_job *screen = job->screens; screen < job->screens + job->screen_count;
         screen++)
        if (screen->buffer && screen->buffer->frame)
            display_flush(screen->display, screen->buffer);
    if (job->mirror && drew && !job->status)
        reflect(painter, job);
    if (job->captures && !job->status)
        capture(painter, job);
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
    for (size_t i = 0; i < MAX_SCREENS; i++) {
        render_target_destroy(painter->targets[i]);
        scaled_sprites_finish(&painter->scaled[i]);
    }
    test_pattern_finish(&painter->pattern);
    renderer_destroy(painter->renderer);
    ARRAY_FINISH(&painter->sprites);
    ARRAY_FINISH(&painter->pattern_sprites);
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
