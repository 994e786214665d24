/* Requests, timers and changes on disk only note what is wanted. */
#include <assert.h>
#include <errno.h>

#include "base/clock.h"
#include "kiosk/content/content_private.h"

/* The playlist does not move on under the hands of a visitor. */
#define VISITOR_GRACE_SECONDS 10.0

static void take_turn(void *data)
{
    struct content *content = data;
    const struct kiosk_status status = kiosk_status(content->loader.kiosk);
    const double now = clock_seconds(), free_at = status.last_input + VISITOR_GRACE_SECONDS;
    if (status.paused || (content->is_closed && status.blanked) || content->move.ticket ||
        content->ready) {
        loop_timer_set(&content->turn, now + 1);
    } else if (status.last_input > fmax(content->shown_at, content->committed_at) &&
               free_at > now) {
        loop_timer_set(&content->turn, free_at);
    } else {
        content_begin_step(content, 1, false);
        content->turn_seconds = content->turn.deadline - content->shown_at;
    }
}

static void list_changed(void *data)
{
    struct content *content = data;
    content->rescan = true;
    content_schedule_soon(content);
}

static void scene_changed(void *data)
{
    struct content *content = data;
    if (content->current || content->ready)
        content_request_reload(content);
    else
        list_changed(content);
}

static void read_all_again(void *data)
{
    list_changed(data);
    scene_changed(data);
}

/* A playlist that was opened since stays, unless the options name other files than before. */
static int configure(struct content *content, const struct content_options *options)
{
    static const char *const demo[] = { "" };
    struct string_list given = { 0 }, roots = { 0 }, overrides = { 0 };
    const int result =
        string_list_add(&given, options->file_count ? options->files : demo, options->file_count ?: 1)
            ?: string_list_add_all(&roots, &given)
            ?: string_list_add(&overrides, options->overrides, options->override_count)
            ?: timetable_set_screen(&content->timetable, options->hours);
    if (result == 0 && !string_list_equal(&given, &content->given)) {
        string_list_move(&content->given, &given);
        string_list_move(&content->queue.roots, &roots);
        content->on_detour = false;
    }
    if (result == 0) {
        string_list_move(&content->loader.overrides, &overrides);
        content->loader.threads = options->threads;
        content->loader.takes_digests = options->takes_digests;
        content->loader.cache = options->cache;
        content->loader.stall_seconds = options->stall;
        content->loader.folder_rule = options->skips_used ? FOLDER_SKIPS_USED : FOLDER_SHOWS_ALL;
        content->duration = options->duration;
        content->fade = options->fade;
    }
    string_list_finish(&given);
    string_list_finish(&roots);
    string_list_finish(&overrides);
    return result;
}

struct content *content_create(struct kiosk *kiosk, struct fonts *fonts,
                               const struct content_options *options,
                               const struct content_hooks *hooks)
{
    struct content *content = calloc(1, sizeof *content);
    if (!content)
        return NULL;
    struct loop *loop = kiosk_loop(kiosk);
    content->hooks = *hooks;
    loop_timer_init(&content->soon, loop, content_schedule, content);
    loop_timer_init(&content->turn, loop, take_turn, content);
    timetable_init(&content->timetable, loop, content_follow_clock, content);
    content->list_watcher = watcher_create(loop, list_changed, content);
    content->scene_watcher = watcher_create(loop, scene_changed, content);
    loader_init(&content->loader, kiosk, fonts,
                &(struct loader_hooks){ content_end_job, read_all_again, content });
    content->loader.confinement = options->confinement ? strdup(options->confinement) : NULL;
    if (!content->list_watcher || !content->scene_watcher ||
        (options->confinement && !content->loader.confinement) || configure(content, options) < 0) {
        content_destroy(content);
        return NULL;
    }
    content_follow_screen_hours(content);
    list_changed(content);
    return content;
}

void content_destroy(struct content *content)
{
    if (!content)
        return;
    loader_finish(&content->loader);
    loop_timer_cancel(&content->soon);
    loop_timer_cancel(&content->turn);
    watcher_destroy(content->list_watcher);
    watcher_destroy(content->scene_watcher);
    slide_destroy(content->current);
    slide_destroy(content->ready);
    slide_destroy(content->ahead);
    free(content->move.path);
    play_queue_finish(&content->queue);
    timetable_finish(&content->timetable);
    string_list_finish(&content->given);
    string_list_finish(&content->changes);
    free(content);
}

struct content_state content_state(const struct content *content)
{
    const struct play_queue *queue = &content->queue;
    struct slide *job = content->loader.job;
    return (struct content_state){
        .current = content->current,
        .ready = content->ready,
        .arrival = content->arrival,
        .ready_ticket = content->ready_ticket,
        .fade = queue->files.fade_seconds < 0 ? content->fade : queue->files.fade_seconds,
        .position = queue->on_show ? queue->position + 1 : 0,
        .count = play_queue_count(queue),
        .job = job,
        .awaited = content->purpose == JOB_MOVE && content->move.awaited ? job : NULL,
        .is_loading = job || content->ready || content->soon.armed,
        .is_changing = content->move.ticket || content->reload_ticket || content->rescan ||
                       (job && content->purpose != JOB_AHEAD),
        .has_turn = content->turn.armed,
        .turn_from = content->shown_at,
        .turn_seconds = content->turn_seconds,
        .opened_list = queue->roots.list.count && !string_list_equal(&queue->roots, &content->given)
                           ? queue->roots.list.items[0]
                           : NULL,
        .is_stuck =
            !(content->current || content->ready || job || content->move.ticket || content->rescan),
    };
}

const struct playlist *content_playlist(const struct content *content)
{
    return &content->queue.files;
}

int content_exempt(struct content *content, const char *path)
{
    return loader_exempt(&content->loader, path);
}

bool content_is_exempt(const struct content *content, const char *path)
{
    return loader_is_exempt(&content->loader, path);
}

void content_commit(struct content *content)
{
    assert(content->ready);
    loader_discard(&content->loader, &content->current);
    content->current = content->ready;
    content->ready = NULL;
    watcher_set(content->scene_watcher, &content->current->sources, false);
    if (content->arrival != ARRIVAL_RELOAD) {
        content->shown_at = content->committed_at = clock_seconds();
        content_set_turn(content);
    }
    content_schedule_soon(content);
    content_settle(content, &content->ready_ticket, NULL);
}

/* It is kept as if it had been loaded ahead, since its turn may be near. */
void content_reject(struct content *content)
{
    assert(content->ready);
    struct play_queue *queue = &content->queue;
    content_forget_ahead(content);
    if (content->arrival == ARRIVAL_RELOAD)
        loader_discard(&content->loader, &content->ready);
    content->ahead = content->ready;
    content->ready = NULL;
    queue->position = play_queue_wrap(queue, content->left_position, 0);
    queue->on_show = false;
    if (content->current)
        play_queue_show(queue, content->current->path);
    content->on_detour = content->current && !queue->on_show;
    content_schedule_soon(content);
    content_settle(content, &content->ready_ticket, "the wall shows another scene");
}

void content_restart_turn(struct content *content, double from)
{
    content->shown_at = from;
    content_set_turn(content);
}

uint64_t content_open(struct content *content, const char *path, enum arrival arrival)
{
    char *copy = strdup(path);
    return copy ? content_begin_move(content, (struct move){ 0, arrival, true, 1, .path = copy })
                : 0;
}

uint64_t content_step(struct content *content, int direction)
{
    return content_begin_step(content, direction, direction != 0);
}

uint64_t content_reload(struct content *content, const struct content_options *options)
{
    if (options && configure(content, options) < 0)
        return 0;
    list_changed(content);
    return content_request_reload(content);
}

uint64_t content_override(struct content *content, const char *assignment)
{
    return string_list_assign(&content->changes, assignment) < 0 ? 0
                                                                 : content_request_reload(content);
}
