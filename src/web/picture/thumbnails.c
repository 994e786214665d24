#include "web/picture/thumbnails.h"

#include <errno.h>

#include "base/confinement.h"
#include "base/file.h"
#include "kiosk/content/task.h"
#include "kiosk/offscreen.h"
#include "load/load.h"

enum { WIDTH = 320, HEIGHT = 180, QUALITY = 88, MAX_KEPT = 256 };

struct thumbnail {
    const struct site *site;
    char *path;
    struct sources sources;
    atomic_bool cancelled;
    struct bytes jpeg; /* empty if it failed */
    struct error error;
};

struct thumbnails {
    struct site *site;
    struct thumbnail *kept[MAX_KEPT], *in_hand;
    size_t next_slot;
    struct task *task;
    struct exchange *waiting[HTTP_MAX_CONNECTIONS]; /* each with its path as its state */
    size_t waiting_count;
};

static void thumbnail_destroy(struct thumbnail *thumbnail)
{
    if (!thumbnail)
        return;
    sources_finish(&thumbnail->sources);
    bytes_finish(&thumbnail->jpeg);
    free(thumbnail->path);
    free(thumbnail);
}

/* Takes over the scene. */
static void draw(struct thumbnail *thumbnail, struct scene *scene)
{
    const struct framebuffer picture = { allocate_aligned((size_t)WIDTH * HEIGHT, sizeof(uint32_t)),
                                         WIDTH, HEIGHT, WIDTH * sizeof(uint32_t),
                                         PIXEL_FORMAT_XRGB8888 };
    struct renderer *renderer = renderer_create(&(struct renderer_options){ .threads = 1 }, NULL);
    struct offscreen offscreen;
    struct frame_request request = { 0 };
    error_no_memory(&thumbnail->error);
    if (offscreen_init(&offscreen, scene) == 0 && renderer && picture.pixels &&
        offscreen_compose(&offscreen, 0, WIDTH, HEIGHT, NULL, &request) == 0 &&
        renderer_draw(renderer, NULL, &request, &picture, NULL) == 0)
        thumbnail->jpeg.data =
            thumbnail->site->module->encode_jpeg(&picture, QUALITY, &thumbnail->jpeg.size);
    renderer_destroy(renderer);
    offscreen_finish(&offscreen);
    free(picture.pixels);
}

static void note_file(void *data, const char *path)
{
    sources_add(&((struct thumbnail *)data)->sources, path);
}

static void make(void *data)
{
    struct thumbnail *thumbnail = data;
    const struct load_options options = {
        .threads = 1,
        .cache = thumbnail->site->options.cache,
        .monitor = { .file = note_file, .data = thumbnail, .cancelled = &thumbnail->cancelled },
    };
    confinement_enter(thumbnail->site->options.confinement);
    struct scene *scene =
        load_scene(*thumbnail->path ? thumbnail->path : NULL, &options, &thumbnail->error);
    confinement_enter(NULL);
    if (scene)
        draw(thumbnail, scene);
}

static void answer(struct exchange *exchange, const struct thumbnail *thumbnail)
{
    if (thumbnail->jpeg.data)
        exchange_reply(exchange, 200, "image/jpeg", thumbnail->jpeg.data, thumbnail->jpeg.size);
    else
        exchange_fail(exchange, -EINVAL, &thumbnail->error);
}

static task_handler collect;

static void start_next(struct thumbnails *thumbnails)
{
    for (size_t i = 0; i < thumbnails->waiting_count && !thumbnails->task; i++) {
        struct exchange *exchange = thumbnails->waiting[i];
        if (exchange->is_answered)
            continue;
        struct thumbnail *thumbnail = thumbnails->in_hand = calloc(1, sizeof *thumbnail);
        if (thumbnail && (thumbnail->path = strdup(exchange->state))) {
            thumbnail->site = thumbnails->site;
            thumbnails->task =
                task_create(thumbnails->site->loop, make, thumbnail, true, collect, thumbnails);
        }
        if (!thumbnails->task) {
            thumbnail_destroy(thumbnail);
            exchange_refuse(exchange, 503, "out of memory");
        }
    }
}

static void collect(void *data, struct task *task)
{
    struct thumbnails *thumbnails = data;
    struct thumbnail *thumbnail = thumbnails->in_hand;
    task_destroy(task);
    thumbnails->task = NULL;
    for (size_t i = 0; i < thumbnails->waiting_count; i++)
        if (!thumbnails->waiting[i]->is_answered &&
            strcmp(thumbnails->waiting[i]->state, thumbnail->path) == 0)
            answer(thumbnails->waiting[i], thumbnail);
    struct thumbnail **slot = &thumbnails->kept[thumbnails->next_slot++ % MAX_KEPT];
    thumbnail_destroy(*slot);
    *slot = thumbnail;
    start_next(thumbnails);
}

static void stop_waiting(struct exchange *exchange)
{
    struct thumbnails *thumbnails = exchange->site->thumbnails;
    size_t count = 0;
    for (size_t i = 0; i < thumbnails->waiting_count; i++)
        if (thumbnails->waiting[i] != exchange)
            thumbnails->waiting[count++] = thumbnails->waiting[i];
    thumbnails->waiting_count = count;
    free(exchange->state);
}

static const struct thumbnail *find(const struct thumbnails *thumbnails, const char *path)
{
    for (size_t i = 0; i < MAX_KEPT; i++) {
        const struct thumbnail *kept = thumbnails->kept[i];
        if (kept && strcmp(kept->path, path) == 0 && !sources_have_changed(&kept->sources))
            return kept;
    }
    return NULL;
}

void thumbnails_get(struct exchange *exchange, const struct http_request *request)
{
    struct thumbnails *thumbnails = exchange->site->thumbnails;
    char path[PATH_MAX] = ""; /* the demo */
    if (*(http_argument(request, "file") ?: "") && !exchange_read_path(exchange, request, path))
        return;
    const struct thumbnail *kept = find(thumbnails, path);
    if (*path && !confinement_holds(exchange->site->options.confinement, path)) {
        exchange_refuse(exchange, 403, "%s: " CONFINEMENT_REFUSAL, path);
    } else if (kept) {
        answer(exchange, kept);
    } else if (thumbnails->waiting_count == COUNT_OF(thumbnails->waiting) ||
               !(exchange->state = strdup(path))) {
        exchange_refuse(exchange, 503, "too many thumbnails at once");
    } else {
        exchange->release = stop_waiting;
        thumbnails->waiting[thumbnails->waiting_count++] = exchange;
        start_next(thumbnails);
    }
}

struct thumbnails *thumbnails_create(struct site *site)
{
    struct thumbnails *thumbnails = calloc(1, sizeof *thumbnails);
    if (thumbnails)
        thumbnails->site = site;
    return thumbnails;
}

void thumbnails_destroy(struct thumbnails *thumbnails)
{
    if (!thumbnails)
        return;
    if (thumbnails->task) {
        thumbnails->in_hand->cancelled = true;
        task_destroy(thumbnails->task);
        thumbnail_destroy(thumbnails->in_hand);
    }
    for (size_t i = 0; i < MAX_KEPT; i++)
        thumbnail_destroy(thumbnails->kept[i]);
    free(thumbnails);
}
