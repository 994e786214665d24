/* Whenever the loader is free it gets the most urgent job, and its result is taken in. */
#include <assert.h>
#include <errno.h>

#include "base/clock.h"
#include "kiosk/content/content_private.h"

#define NOTHING_DUE "no file of the playlist is due at this time"

enum { MAX_CHANGES = 512 };

static void deliver(struct content *content, struct slide **slide, enum arrival arrival,
                    uint64_t *ticket)
{
    assert(!content->ready);
    content->ready = *slide;
    content->left_position = content->queue.position;
    const bool cuts = !content->current || (content->is_closed && arrival == ARRIVAL_FADE);
    content->arrival = cuts ? ARRIVAL_CUT : arrival;
    content->ready_ticket = *ticket;
    *slide = NULL;
    *ticket = 0;
}

static void arrive(struct content *content, struct slide **slide)
{
    deliver(content, slide, content->move.arrival, &content->move.ticket);
    if (!content->move.path)
        content->queue.position = content->move.index;
    play_queue_show(&content->queue, content->ready->path);
    content->on_detour = !content->queue.on_show;
    content_end_move(content, NULL);
    content_forget_ahead(content);
    content_settle(content, &content->reload_ticket,
                   content->changes.list.count ? SUPERSEDED : NULL);
    string_list_finish(&content->changes);
}

static void adopt_files(struct content *content, struct playlist *files)
{
    struct play_queue *queue = &content->queue;
    play_queue_replace(queue, files);
    content->has_other_files_due = false;
    if (content->current)
        play_queue_show(queue, content->current->path);
    content->on_detour = content->on_detour && !queue->on_show;
    content->move.index = play_queue_wrap(queue, content->move.index, 0);
    content_forget_ahead(content);
    content_set_turn(content);
    if (!content->move.ticket && !queue->on_show && !content->on_detour &&
        play_queue_count(queue) > 0)
        content_begin_step(content, 0, !content->current);
}

static void adopt_due_files(struct content *content)
{
    struct playlist due = { 0 };
    if (timetable_list_due(&content->timetable, &due) < 0)
        content->hooks.failed(content->hooks.data, "out of memory");
    else if (due.entries.count == 0 && !content->current)
        content->hooks.failed(content->hooks.data, NOTHING_DUE);
    /* Closing time also ends the show of a file that was opened. */
    content->on_detour &= due.entries.count > 0 || play_queue_count(&content->queue) == 0;
    adopt_files(content, &due);
}

static void adopt_list(struct content *content, struct slide *job)
{
    if (timetable_set_list(&content->timetable, &job->playlist))
        adopt_due_files(content);
    else
        adopt_files(content, &job->playlist);
}

static void end_open(struct content *content, struct slide *job)
{
    struct move *move = &content->move;
    const struct playlist *list = &job->playlist;
    if (list->entries.count == 0) {
        content_stay(content, job->error.message);
    } else if (list->entries.count == 1 && strcmp(list->entries.items[0].path, move->path) == 0) {
        move->is_file = true;
    } else {
        play_queue_finish(&content->queue);
        content->queue = (struct play_queue){ 0 };
        string_list_move(&content->queue.roots, &job->listed);
        watcher_set(content->list_watcher, &job->sources, false);
        adopt_list(content, job);
        free(move->path);
        move->path = NULL;
    }
}

/* A playlist that an edit has broken goes on as it was. One that is merely empty is taken so, and
 * its last scene stays on screen. */
static void end_rescan(struct content *content, struct slide *job)
{
    const bool is_empty = job->playlist.entries.count == 0;
    watcher_set(content->list_watcher, &job->sources, is_empty);
    if (!is_empty || !job->is_broken_list || !content->current)
        adopt_list(content, job);
}

static void fail_reload(struct content *content, const struct slide *job)
{
    /* New overrides that were at fault are dropped, so the old files are the ones to watch. */
    const bool same = string_list_equal(&job->changes, &content->current->changes);
    if (!job->is_stalled)
        watcher_set(content->scene_watcher, same ? &job->sources : &content->current->sources,
                    false);
    content_settle(content, &content->job_ticket, job->error.message);
}

static void fail_move(struct content *content, const struct slide *job)
{
    struct move *move = &content->move;
    /* While nothing is on show, a change to any file that was tried is worth another round. */
    if (!content->current && move->tries == 0 && !move->path)
        watcher_set(content->scene_watcher, &job->sources, true);
    else if (!content->current && !move->path)
        watcher_add(content->scene_watcher, &job->sources);
    if (move->path || ++move->tries >= play_queue_count(&content->queue))
        content_stay(content, job->error.message);
    else
        move->index = play_queue_wrap(&content->queue, move->index, move->direction);
}

static void take_result(struct content *content, struct slide **job)
{
    const bool failed = (*job)->failed;
    if (failed)
        content->hooks.failed(content->hooks.data, (*job)->error.message);
    switch (content->purpose) {
    case JOB_OPEN:
        end_open(content, *job);
        break;
    case JOB_RESCAN:
        end_rescan(content, *job);
        break;
    case JOB_CHECK:
        if (failed || (*job)->is_outdated)
            loader_discard(&content->loader, &content->ahead);
        else
            arrive(content, &content->ahead);
        break;
    case JOB_MOVE:
        if (failed)
            fail_move(content, *job);
        else
            arrive(content, job);
        break;
    case JOB_RELOAD:
        if (failed)
            fail_reload(content, *job);
        else
            deliver(content, job, ARRIVAL_RELOAD, &content->job_ticket);
        break;
    case JOB_AHEAD:
        content->broken_ahead += failed;
        content->ahead = failed ? NULL : *job;
        *job = failed ? *job : NULL;
        break;
    }
}

void content_end_job(void *data)
{
    struct content *content = data;
    struct slide *job = content->loader.job;
    content->loader.job = NULL;
    if (!job->cancelled)
        take_result(content, &job);
    else if (content->purpose == JOB_RELOAD)
        content_request_reload(content); /* in case the move that cancelled it fails */
    content_settle(content, &content->job_ticket, SUPERSEDED);
    loader_discard(&content->loader, &job);
    content_schedule_soon(content);
}

static int pursue_move(struct content *content)
{
    const struct move *move = &content->move;
    const struct play_queue *queue = &content->queue;
    if (!move->path && play_queue_count(queue) == 0) {
        content_stay(content,
                     content_has_nothing_due(content) ? NOTHING_DUE : "the playlist is empty");
    } else if (!move->path && queue->on_show && move->index == queue->position) {
        content_stay(content,
                     move->tries > 0 ? "no other file of the playlist can be shown" : NULL);
    } else {
        const char *path = move->path ?: play_queue_path(queue, move->index);
        if (!content->ahead || strcmp(content->ahead->path, path) != 0)
            return loader_load(&content->loader, path, NULL);
        content->purpose = JOB_CHECK;
        return loader_check(&content->loader, content->ahead);
    }
    content_schedule_soon(content);
    return 0;
}

static int start_reload(struct content *content)
{
    struct string_list changes = { 0 };
    int result =
        content->current ? string_list_add_all(&changes, &content->current->changes) : -ENOENT;
    for (size_t i = 0; i < content->changes.list.count && result == 0; i++)
        result = string_list_assign(&changes, content->changes.list.items[i]);
    if (result == 0)
        result = changes.list.count > MAX_CHANGES
                     ? -E2BIG
                     : loader_load(&content->loader, content->current->path, &changes);
    string_list_finish(&changes);
    string_list_finish(&content->changes);
    content->job_ticket = content->reload_ticket;
    content->reload_ticket = 0;
    if (result < 0)
        content_settle(content, &content->job_ticket,
                       result == -ENOENT  ? "there is nothing to show"
                       : result == -E2BIG ? "too many keys have been changed"
                                          : strerror(-result));
    return 0;
}

static int start_job(struct content *content)
{
    struct loader *loader = &content->loader;
    const struct play_queue *queue = &content->queue;
    /* Only a load that nobody is waiting for gives way to drawing. */
    loader->yields = content->move.ticket ? !content->move.awaited : !content->reload_ticket;
    if (content->move.path && !content->move.is_file) {
        content->purpose = JOB_OPEN;
        return loader_list(loader, &(struct string_list){ { &content->move.path, 1 } });
    }
    if (content->rescan) {
        content->purpose = JOB_RESCAN;
        const int result = loader_list(loader, &queue->roots);
        content->rescan = result < 0;
        return result;
    }
    if (content->move.ticket || content->reload_ticket) {
        content->purpose = content->move.ticket ? JOB_MOVE : JOB_RELOAD;
        return content->move.ticket ? pursue_move(content) : start_reload(content);
    }
    if (!queue->on_show || content->ahead || content->broken_ahead + 1 >= play_queue_count(queue))
        return 0;
    content->purpose = JOB_AHEAD;
    const size_t next = play_queue_wrap(queue, queue->position, (int)content->broken_ahead + 1);
    return loader_load(loader, play_queue_path(queue, next), NULL);
}

/* A file that is loading ahead gives way, unless it is the very one that is wanted. */
static void yield_to_demand(struct content *content, const struct slide *job)
{
    const struct move *move = &content->move;
    if (move->ticket && !move->path && !job->cancelled &&
        strcmp(job->path, play_queue_path(&content->queue, move->index)) == 0)
        content->purpose = JOB_MOVE;
    else if (move->ticket || content->reload_ticket || content->rescan ||
             content->has_other_files_due)
        loader_cancel(&content->loader);
}

void content_schedule(void *data)
{
    struct content *content = data;
    if (content->loader.job && content->purpose == JOB_AHEAD)
        yield_to_demand(content, content->loader.job);
    if (!content->loader.job && !content->ready && content->has_other_files_due)
        adopt_due_files(content);
    if (!content->loader.job && !content->ready && start_job(content) < 0) {
        content->hooks.failed(content->hooks.data, "out of memory");
        loop_timer_set(&content->soon, clock_seconds() + 1);
    }
    content_follow_screen_hours(content);
    content->hooks.changed(content->hooks.data);
}
