/* Requests only note what is wanted. Whenever the loader is free, `schedule` gives it the most
 * urgent job. */
#include "kiosk/content.h"

#include <errno.h>

#include "base/clock.h"
#include "kiosk/lineup.h"
#include "kiosk/loader.h"
#include "kiosk/watcher.h"

/* The playlist does not move on under the hands of a visitor. */
#define VISITOR_GRACE_SECONDS 10.0

enum { MAX_CHANGES = 512 };

/* From the most urgent down. */
enum purpose {
    JOB_OPEN,   /* see whether a path that was asked for is a file or a list */
    JOB_RESCAN, /* read the folders and playlists again */
    JOB_MOVE,   /* load the file that is to be shown */
    JOB_RELOAD, /* load the current file again */
    JOB_AHEAD,  /* load the next file before its turn */
};

/* A wish to show another file. */
struct move {
    uint64_t ticket; /* 0: there is none */
    enum arrival arrival;
    bool awaited;
    int direction; /* in which to pass broken files */
    size_t index, tries;
    char *path;   /* of one that was opened, in place of the lineup's at `index` */
    bool is_file; /* that path has turned out not to be a list */
};

struct content {
    struct content_hooks hooks;
    double duration, fade;
    struct words given; /* the files of the options */
    struct lineup lineup;
    struct loader loader;
    enum purpose purpose;
    struct watcher *list_watcher, *scene_watcher;
    struct loop_timer soon, turn;

    struct showing *current, *ready, *ahead;
    enum arrival arrival; /* of the ready one */
    bool on_detour;       /* the current one was opened, and is not listed */
    double shown_at;
    size_t broken_ahead; /* how many files after the current one have failed to load */

    uint64_t tickets;
    struct move move;
    bool rescan;
    uint64_t reload_ticket, job_ticket, ready_ticket;
    struct words changes; /* that the next reload adds */
};

static const char superseded[] = "another file was asked for meanwhile";

static void schedule_soon(struct content *content)
{
    loop_timer_set(&content->soon, 0);
}

static void finish(struct content *content, uint64_t *ticket, const char *failure)
{
    if (*ticket)
        content->hooks.finished(content->hooks.data, *ticket, failure);
    *ticket = 0;
}

static void forget_ahead(struct content *content)
{
    loader_discard(&content->loader, &content->ahead);
    content->broken_ahead = 0;
}

static void set_turn(struct content *content)
{
    const struct lineup *lineup = &content->lineup;
    loop_timer_cancel(&content->turn);
    if (!lineup->on_show || lineup_count(lineup) < 2)
        return;
    const double own = lineup->files.entries.items[lineup->position].seconds;
    const double seconds = own < 0 ? content->duration : own;
    if (seconds > 0)
        loop_timer_set(&content->turn, content->shown_at + seconds);
}

static void end_move(struct content *content, const char *failure)
{
    finish(content, &content->move.ticket, failure);
    free(content->move.path);
    content->move = (struct move){ 0 };
}

/* The current file stays, and after a step it has another whole turn. */
static void stay(struct content *content, const char *failure)
{
    if (!content->move.path)
        content->shown_at = clock_seconds();
    set_turn(content);
    end_move(content, failure);
}

static uint64_t begin_move(struct content *content, struct move move)
{
    if (content->purpose != JOB_AHEAD && content->purpose != JOB_RESCAN)
        loader_cancel(&content->loader);
    end_move(content, superseded);
    content->move = move;
    schedule_soon(content);
    return content->move.ticket = ++content->tickets;
}

static uint64_t step(struct content *content, int direction, bool awaited)
{
    const struct lineup *lineup = &content->lineup;
    const bool continues = content->move.ticket && !content->move.path;
    const bool skips =
        direction > 0 && !continues && content->broken_ahead + 1 < lineup_count(lineup);
    const size_t index = lineup_wrap(lineup, continues ? content->move.index : lineup->position,
                                     direction + (skips ? (int)content->broken_ahead : 0));
    return begin_move(content, (struct move){ 0, ARRIVAL_FADE, awaited, direction ?: 1, index });
}

static void take_turn(void *data)
{
    struct content *content = data;
    const struct kiosk_status status = kiosk_status(content->loader.kiosk);
    const double now = clock_seconds(), free_at = status.last_input + VISITOR_GRACE_SECONDS;
    if (status.paused || content->move.ticket || content->ready)
        loop_timer_set(&content->turn, now + 1);
    else if (status.last_input > content->shown_at && free_at > now)
        loop_timer_set(&content->turn, free_at);
    else
        step(content, 1, false);
}

static void deliver(struct content *content, struct showing **showing, enum arrival arrival,
                    uint64_t *ticket)
{
    content->ready = *showing;
    content->arrival = content->current ? arrival : ARRIVAL_CUT;
    content->ready_ticket = *ticket;
    *showing = NULL;
    *ticket = 0;
}

static void arrive(struct content *content, struct showing **showing)
{
    deliver(content, showing, content->move.arrival, &content->move.ticket);
    if (!content->move.path)
        content->lineup.position = content->move.index;
    lineup_show(&content->lineup, content->ready->path);
    content->on_detour = !content->lineup.on_show;
    end_move(content, NULL);
    forget_ahead(content);
    finish(content, &content->reload_ticket, content->changes.list.count ? superseded : NULL);
    words_finish(&content->changes);
}

static void adopt_list(struct content *content, struct showing *job)
{
    struct lineup *lineup = &content->lineup;
    lineup_replace(lineup, &job->playlist);
    if (content->current)
        lineup_show(lineup, content->current->path);
    content->on_detour = content->on_detour && !lineup->on_show;
    content->move.index = lineup_wrap(lineup, content->move.index, 0);
    forget_ahead(content);
    set_turn(content);
    if (!content->move.ticket && !lineup->on_show && !content->on_detour &&
        lineup_count(lineup) > 0)
        step(content, 0, !content->current);
}

static void end_open(struct content *content, struct showing *job)
{
    struct move *move = &content->move;
    const struct playlist *list = &job->playlist;
    if (list->entries.count == 0) {
        stay(content, job->error.message);
    } else if (list->entries.count == 1 && strcmp(list->entries.items[0].path, move->path) == 0) {
        move->is_file = true;
    } else {
        lineup_finish(&content->lineup);
        content->lineup = (struct lineup){ 0 };
        words_move(&content->lineup.roots, &job->listed);
        watcher_set(content->list_watcher, &job->sources, false);
        adopt_list(content, job);
        free(move->path);
        move->path = NULL;
    }
}

/* A playlist that an edit has broken goes on as it was. */
static void end_rescan(struct content *content, struct showing *job)
{
    const bool is_empty = job->playlist.entries.count == 0;
    watcher_set(content->list_watcher, &job->sources, is_empty);
    if (!is_empty || !content->current)
        adopt_list(content, job);
}

static void fail_reload(struct content *content, const struct showing *job)
{
    /* If new overrides were at fault they are dropped, and the files are as worth watching as ever.
     */
    const bool same = words_equal(&job->changes, &content->current->changes);
    watcher_set(content->scene_watcher, same ? &job->sources : &content->current->sources, false);
    finish(content, &content->job_ticket, job->error.message);
}

static void fail_move(struct content *content, const struct showing *job)
{
    struct move *move = &content->move;
    /* While nothing is on show, a change to any file that was tried is worth another round. */
    if (!content->current && move->tries == 0 && !move->path)
        watcher_set(content->scene_watcher, &job->sources, true);
    else if (!content->current && !move->path)
        watcher_add(content->scene_watcher, &job->sources);
    if (move->path || ++move->tries >= lineup_count(&content->lineup))
        stay(content, job->error.message);
    else
        move->index = lineup_wrap(&content->lineup, move->index, move->direction);
}

static void take_result(struct content *content, struct showing **job)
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

static uint64_t request_reload(struct content *content)
{
    if (!content->reload_ticket)
        content->reload_ticket = ++content->tickets;
    schedule_soon(content);
    return content->reload_ticket;
}

static void end_job(void *data)
{
    struct content *content = data;
    struct showing *job = content->loader.job;
    content->loader.job = NULL;
    if (!job->cancelled)
        take_result(content, &job);
    else if (content->purpose == JOB_RELOAD)
        request_reload(content); /* in case the move that cancelled it fails */
    finish(content, &content->job_ticket, superseded);
    loader_discard(&content->loader, &job);
    schedule_soon(content);
}

static int pursue_move(struct content *content)
{
    const struct move *move = &content->move;
    const struct lineup *lineup = &content->lineup;
    if (!move->path && lineup_count(lineup) == 0) {
        stay(content, "the playlist is empty");
    } else if (!move->path && lineup->on_show && move->index == lineup->position) {
        stay(content, move->tries > 0 ? "no other file of the playlist can be shown" : NULL);
    } else {
        const char *path = move->path ?: lineup_path(lineup, move->index);
        if (!content->ahead || strcmp(content->ahead->path, path) != 0 ||
            sources_have_changed(&content->ahead->sources))
            return loader_load(&content->loader, path, NULL);
        arrive(content, &content->ahead);
    }
    schedule_soon(content);
    return 0;
}

static int start_reload(struct content *content)
{
    struct words changes = { 0 };
    int result = content->current ? words_add_all(&changes, &content->current->changes) : -ENOENT;
    for (size_t i = 0; i < content->changes.list.count && result == 0; i++)
        result = words_assign(&changes, content->changes.list.items[i]);
    if (result == 0)
        result = changes.list.count > MAX_CHANGES
                     ? -E2BIG
                     : loader_load(&content->loader, content->current->path, &changes);
    words_finish(&changes);
    words_finish(&content->changes);
    content->job_ticket = content->reload_ticket;
    content->reload_ticket = 0;
    if (result < 0)
        finish(content, &content->job_ticket,
               result == -ENOENT  ? "there is nothing to show"
               : result == -E2BIG ? "too many keys have been changed"
                                  : strerror(-result));
    return 0;
}

static int start_job(struct content *content)
{
    struct loader *loader = &content->loader;
    const struct lineup *lineup = &content->lineup;
    /* Only a load that nobody is waiting for gives way to drawing. */
    loader->yields = content->move.ticket ? !content->move.awaited : !content->reload_ticket;
    if (content->move.path && !content->move.is_file) {
        content->purpose = JOB_OPEN;
        return loader_list(loader, &(struct words){ { &content->move.path, 1 } });
    }
    if (content->rescan) {
        content->purpose = JOB_RESCAN;
        const int result = loader_list(loader, &lineup->roots);
        content->rescan = result < 0;
        return result;
    }
    if (content->move.ticket || content->reload_ticket) {
        content->purpose = content->move.ticket ? JOB_MOVE : JOB_RELOAD;
        return content->move.ticket ? pursue_move(content) : start_reload(content);
    }
    if (!lineup->on_show || content->ahead || content->broken_ahead + 1 >= lineup_count(lineup))
        return 0;
    content->purpose = JOB_AHEAD;
    const size_t next = lineup_wrap(lineup, lineup->position, (int)content->broken_ahead + 1);
    return loader_load(loader, lineup_path(lineup, next), NULL);
}

/* A file that is loading ahead gives way, unless it is the very one that is wanted. */
static void yield_to_demand(struct content *content, const struct showing *job)
{
    const struct move *move = &content->move;
    if (move->ticket && !move->path && !job->cancelled &&
        strcmp(job->path, lineup_path(&content->lineup, move->index)) == 0)
        content->purpose = JOB_MOVE;
    else if (move->ticket || content->reload_ticket || content->rescan)
        loader_cancel(&content->loader);
}

static void schedule(void *data)
{
    struct content *content = data;
    if (content->loader.job && content->purpose == JOB_AHEAD)
        yield_to_demand(content, content->loader.job);
    if (!content->loader.job && !content->ready && start_job(content) < 0) {
        content->hooks.failed(content->hooks.data, "out of memory");
        loop_timer_set(&content->soon, clock_seconds() + 1);
    }
    content->hooks.changed(content->hooks.data);
}

static void list_changed(void *data)
{
    struct content *content = data;
    content->rescan = true;
    schedule_soon(content);
}

static void scene_changed(void *data)
{
    struct content *content = data;
    if (content->current || content->ready)
        request_reload(content);
    else
        list_changed(content);
}

/* A playlist that was opened since stays, unless the options name other files than before. */
static int configure(struct content *content, const struct stage_options *options)
{
    static const char *const demo[] = { "" };
    struct words given = { 0 }, roots = { 0 }, overrides = { 0 };
    const int result =
        words_add(&given, options->file_count ? options->files : demo, options->file_count ?: 1)
            ?: words_add_all(&roots, &given)
            ?: words_add(&overrides, options->overrides, options->override_count);
    if (result == 0 && !words_equal(&given, &content->given)) {
        words_move(&content->given, &given);
        words_move(&content->lineup.roots, &roots);
        content->on_detour = false;
    }
    if (result == 0) {
        words_move(&content->loader.overrides, &overrides);
        content->loader.threads = options->threads;
        content->duration = options->duration;
        content->fade = options->fade;
    }
    words_finish(&given);
    words_finish(&roots);
    words_finish(&overrides);
    return result;
}

struct content *content_create(struct kiosk *kiosk, struct fonts *fonts,
                               const struct stage_options *options,
                               const struct content_hooks *hooks)
{
    struct content *content = calloc(1, sizeof *content);
    if (!content)
        return NULL;
    struct loop *loop = kiosk_loop(kiosk);
    content->hooks = *hooks;
    loop_timer_init(&content->soon, loop, schedule, content);
    loop_timer_init(&content->turn, loop, take_turn, content);
    content->list_watcher = watcher_create(loop, list_changed, content);
    content->scene_watcher = watcher_create(loop, scene_changed, content);
    if (!content->list_watcher || !content->scene_watcher ||
        loader_init(&content->loader, kiosk, fonts, end_job, content) < 0 ||
        configure(content, options) < 0) {
        content_destroy(content);
        return NULL;
    }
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
    showing_destroy(content->current);
    showing_destroy(content->ready);
    showing_destroy(content->ahead);
    free(content->move.path);
    lineup_finish(&content->lineup);
    words_finish(&content->given);
    words_finish(&content->changes);
    free(content);
}

struct content_state content_state(const struct content *content)
{
    const struct lineup *lineup = &content->lineup;
    struct showing *job = content->loader.job;
    return (struct content_state){
        .current = content->current,
        .ready = content->ready,
        .arrival = content->arrival,
        .ready_ticket = content->ready_ticket,
        .fade = lineup->files.fade_seconds < 0 ? content->fade : lineup->files.fade_seconds,
        .position = lineup->on_show ? lineup->position + 1 : 0,
        .count = lineup_count(lineup),
        .awaited = content->purpose == JOB_MOVE && content->move.awaited ? job : NULL,
        .is_loading = job || content->ready || content->soon.armed,
        .is_stuck =
            !(content->current || content->ready || job || content->move.ticket || content->rescan),
    };
}

void content_commit(struct content *content)
{
    loader_discard(&content->loader, &content->current);
    content->current = content->ready;
    content->ready = NULL;
    watcher_set(content->scene_watcher, &content->current->sources, false);
    if (content->arrival != ARRIVAL_RELOAD) {
        content->shown_at = clock_seconds();
        set_turn(content);
    }
    schedule_soon(content);
    finish(content, &content->ready_ticket, NULL);
}

uint64_t content_open(struct content *content, const char *path, enum arrival arrival)
{
    char *copy = strdup(path);
    return copy ? begin_move(content, (struct move){ 0, arrival, true, 1, .path = copy }) : 0;
}

uint64_t content_step(struct content *content, int direction)
{
    return step(content, direction, direction != 0);
}

uint64_t content_reload(struct content *content, const struct stage_options *options)
{
    if (options && configure(content, options) < 0)
        return 0;
    list_changed(content);
    return request_reload(content);
}

uint64_t content_override(struct content *content, const char *assignment)
{
    return words_assign(&content->changes, assignment) < 0 ? 0 : request_reload(content);
}
