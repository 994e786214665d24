#include "fleet/wall/cues.h"

#include <stdio.h>

#include "base/hash.h"
#include "base/json.h"
#include "base/log.h"
#include "base/path.h"
#include "fleet/wall/likeness.h"

/* From deciding a change to making it; and from the end of a turn, when the next file is at hand.
 */
static const double NOTICE_SECONDS = 0.15, TURN_NOTICE_SECONDS = 0.3;
static const double FIRST_WAIT_SECONDS = 2;
/* A follower may be this late to act on what has moved the leader, or this early. */
static const double LAG_SECONDS = 0.3, STRAY_SECONDS = 1;
static const double RETRY_SECONDS = 30;
enum { MAX_TRIES = 3 };

void wall_cues_init(struct wall_cues *cues, struct wall_box *box, double patience)
{
    *cues = (struct wall_cues){ box, patience, clock_seconds() + FIRST_WAIT_SECONDS,
                                .opens_at = INFINITY };
}

static struct content_state state_of(const struct wall_cues *cues)
{
    return content_state(cues->box->guide->content);
}

static void count_turn_from(struct wall_cues *cues, double time)
{
    cues->turn_from = time;
    cues->local_turn_from = wall_clock_to_local(&cues->box->clock, time);
    content_restart_turn(cues->box->guide->content, cues->local_turn_from);
}

/* When the playlist has this change. It is a sum of its durations, which no box's clock enters. */
static double scheduled_time(const struct wall_cues *cues, const struct content_state *state)
{
    return state->turn_seconds > 0 && state->arrival != ARRIVAL_RELOAD
               ? cues->turn_from + state->turn_seconds + TURN_NOTICE_SECONDS
               : NAN;
}

static void go_alone(struct wall_cues *cues, const struct content_state *state)
{
    const double scheduled = scheduled_time(cues, state);
    if (state->ready && isinf(cues->opens_at))
        cues->opens_at = isnan(scheduled) ? box_now(cues->box) : scheduled;
    else if (state->current && !state->ready && !state->is_changing && !state->has_turn)
        count_turn_from(cues, cues->turn_from); /* a scene that was dropped has used it up */
}

static void give_cue(struct wall_cues *cues)
{
    const char *name = cues->box->member->name;
    cues->cued_at = clock_seconds();
    cues->cue = box_short_hash(
        hash_bytes(hash_bytes(0, name, strlen(name)), &cues->cued_at, sizeof cues->cued_at));
    cues->box->has_news = true;
}

void wall_cues_take_over(struct wall_cues *cues)
{
    give_cue(cues);
    cues->done = state_of(cues).ready ? 0 : cues->cue;
}

static bool all_are_ready(const struct wall_cues *cues, bool is_overdue)
{
    const struct election *election = &cues->box->election;
    bool are_ready = true;
    for (const struct wall_peer *peer = election->peers; peer < election->peers + election->count;
         peer++) {
        if (field_integer(peer->report, "ready") == cues->cue ||
            !strcmp(peer->name, election->name))
            continue;
        are_ready = false;
        if (is_overdue)
            log_warning("going on without %s, which has not loaded the scene in %g s", peer->name,
                        cues->patience);
    }
    return are_ready;
}

static void lead(struct wall_cues *cues, const struct content_state *state)
{
    if (!state->ready || isfinite(cues->opens_at))
        return;
    if (cues->cue == cues->done)
        give_cue(cues);
    const bool is_overdue = clock_seconds() > cues->cued_at + cues->patience;
    if (!all_are_ready(cues, is_overdue) && !is_overdue)
        return;
    cues->opens_at = fmax(scheduled_time(cues, state), box_now(cues->box) + NOTICE_SECONDS);
    cues->box->has_news = true;
}

static bool has_name_of(const char *path, const json_t *cue)
{
    json_t *name = json_text(path_base_name(path));
    const bool is_same =
        name && !strcmp(json_string_value(name), path_base_name(field_text(cue, "file")));
    json_decref(name);
    return is_same;
}

static bool has_playlist_of(const struct wall_cues *cues, const json_t *orders)
{
    return likeness_of_playlist(cues->box->guide->content) == field_integer(orders, "playlist");
}

/* Boxes may keep their files in different folders, and one playlist may have a name twice. */
static bool is_cued(const struct wall_cues *cues, const struct slide *slide, const json_t *orders)
{
    const json_t *cue = json_object_get(orders, "cue");
    return slide && has_name_of(slide->path, cue) &&
           ((json_int_t)state_of(cues).position == field_integer(cue, "position") ||
            cues->tries > 0 || !has_playlist_of(cues, orders));
}

static void open_named(struct content *content, const char *name, enum arrival arrival)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", name);
    if (request_unescape_path(path) && !content_is_exempt(content, path))
        content_open(content, path, arrival);
}

static void fetch(struct wall_cues *cues, const json_t *orders)
{
    struct content *content = cues->box->guide->content;
    const struct playlist *playlist = content_playlist(content);
    const json_t *cue = json_object_get(orders, "cue");
    const enum arrival arrival =
        field_integer(cue, "arrival") == ARRIVAL_FADE ? ARRIVAL_FADE : ARRIVAL_CUT;
    if (cues->tries++ == 0 && *field_text(cue, "list") && !has_playlist_of(cues, orders)) {
        open_named(content, field_text(cue, "list"), arrival);
        return;
    }
    const size_t count = playlist->entries.count;
    const size_t first = (size_t)CLAMP(field_integer(cue, "position"), 0, INT32_MAX);
    for (size_t i = 0; first > 0 && i < count; i++) {
        const char *path = playlist->entries.items[(first - 1 + i) % count].path;
        if (has_name_of(path, cue)) {
            content_open(content, path, arrival);
            return;
        }
    }
    open_named(content, field_text(cue, "file"), arrival);
}

static void report_ready(struct wall_cues *cues)
{
    cues->box->has_news |= cues->ready_for != cues->cue;
    cues->ready_for = cues->cue;
}

/* The wall does not wait for a box that lacks the file, and that shows what it has. */
static void do_without(struct wall_cues *cues, const struct content_state *state)
{
    report_ready(cues);
    if (state->ready && (!state->current || state->arrival == ARRIVAL_RELOAD))
        cues->opens_at = box_now(cues->box);
    else if (state->ready)
        content_reject(cues->box->guide->content);
    else if (!state->current && cues->tries++ == MAX_TRIES)
        content_step(cues->box->guide->content, 0);
    if (state->current && clock_seconds() > cues->cued_at + RETRY_SECONDS) {
        cues->cued_at = clock_seconds();
        cues->tries = 0;
    }
}

/* True if the cue is for what is on show already. */
static bool pursue(struct wall_cues *cues, const struct content_state *state, const json_t *orders)
{
    const json_t *cue = json_object_get(orders, "cue");
    const double at = number_or(json_object_get(cue, "at"), INFINITY);
    const bool loads_in_vain = !state->current && cues->tries == 0 && state->job &&
                               *state->job->path && !has_name_of(state->job->path, cue);
    if (is_cued(cues, state->ready, orders)) {
        report_ready(cues);
        cues->opens_at = at;
    } else if (!state->ready && state->is_changing && !loads_in_vain) {
        return false;
    } else if (!state->ready && is_cued(cues, state->current, orders)) {
        if (field_integer(cue, "arrival") != ARRIVAL_RELOAD ||
            field_integer(cue, "content") == box_short_hash(state->current->digest))
            report_ready(cues);
        return at <= box_now(cues->box);
    } else if (cues->tries >= MAX_TRIES) {
        do_without(cues, state);
    } else if (state->ready) {
        content_reject(cues->box->guide->content);
    } else if (!state->current || clock_seconds() > cues->cued_at + LAG_SECONDS) {
        fetch(cues, orders);
    }
    return false;
}

/* An edit may have reached this box before the leader. */
static void judge_uncued(struct wall_cues *cues, const struct content_state *state,
                         const json_t *orders)
{
    const double held = clock_seconds() - cues->held_since;
    if (state->arrival != ARRIVAL_RELOAD) {
        if (held > STRAY_SECONDS && !json_is_true(json_object_get(orders, "busy")))
            content_reject(cues->box->guide->content);
    } else if (held > cues->patience ||
               (!json_is_true(json_object_get(orders, "busy")) &&
                box_short_hash(state->ready->digest) == field_integer(orders, "content"))) {
        cues->opens_at = box_now(cues->box);
    }
}

static bool follow(struct wall_cues *cues, const struct content_state *state, const json_t *orders)
{
    const json_t *cue = json_object_get(orders, "cue");
    if (field_integer(cue, "number") != cues->cue) {
        cues->cue = field_integer(cue, "number");
        cues->cued_at = clock_seconds();
        cues->tries = 0;
    }
    cues->opens_at = INFINITY;
    const double turn_from = number_or(json_object_get(orders, "turn_from"), cues->turn_from);
    if (!cue && !json_is_true(json_object_get(orders, "busy"))) {
        go_alone(cues, state);
    } else if (cue && cues->cue != cues->done && pursue(cues, state, orders)) {
        cues->done = cues->cue;
        cues->start = number_or(json_object_get(cue, "at"), 0);
        return true;
    } else if (cue && cues->cue == cues->done && state->ready) {
        judge_uncued(cues, state, orders);
    } else if (cue && cues->cue == cues->done && !state->is_changing &&
               !json_is_true(json_object_get(orders, "busy")) && turn_from != cues->turn_from) {
        count_turn_from(cues, turn_from);
    }
    return false;
}

bool wall_cues_advance(struct wall_cues *cues)
{
    struct wall_box *box = cues->box;
    const struct content_state state = state_of(cues);
    cues->held_since = state.ready ? cues->held_since ?: clock_seconds() : 0;
    if (state.turn_from != cues->local_turn_from) {
        cues->local_turn_from = state.turn_from;
        cues->turn_from = wall_clock_read(&box->clock, state.turn_from);
    }
    const json_t *orders = box_orders(box);
    if (orders)
        return follow(cues, &state, orders);
    if (box_leads(box))
        lead(cues, &state);
    else if (box->election.role == BOX_CUT_OFF &&
             (state.current || clock_seconds() > cues->alone_from))
        go_alone(cues, &state);
    return false;
}

void wall_cues_commit(struct wall_cues *cues, bool is_reload)
{
    const json_t *orders = box_orders(cues->box);
    if (!is_reload || cues->done != cues->cue)
        cues->start = cues->opens_at;
    const bool was_cued =
        box_leads(cues->box) ||
        (orders && has_name_of(state_of(cues).current->path, json_object_get(orders, "cue")));
    cues->done = was_cued ? cues->cue : 0;
    cues->opens_at = INFINITY;
    cues->held_since = 0;
    cues->box->has_news = true;
    if (!is_reload)
        count_turn_from(cues, cues->start);
}

bool wall_cues_are_in_step(struct wall_cues *cues)
{
    const json_t *orders = box_orders(cues->box), *cue = json_object_get(orders, "cue");
    return cues->done && (cues->done == field_integer(cue, "number") ||
                          cues->done == field_integer(orders, "done"));
}

void wall_cues_describe(const struct wall_cues *cues, json_t *report)
{
    const struct content_state state = state_of(cues);
    json_object_set_new(report, "ready", json_integer(cues->ready_for));
    json_object_set_new(report, "busy", json_boolean(state.ready || state.is_changing));
    if (!box_leads(cues->box))
        return;
    const bool is_pending = cues->cue != cues->done;
    const struct slide *slide = is_pending ? state.ready : state.current;
    const double at = is_pending ? cues->opens_at : cues->start;
    json_object_set_new(report, "done", json_integer(cues->done));
    json_object_set_new(report, "turn_from", json_real(cues->turn_from));
    if (slide)
        json_object_set_new(report, "cue",
                            json_pack("{sI so si si sI so* so*}", "number", cues->cue, "file",
                                      json_text(slide->path), "position", (int)state.position,
                                      "arrival", state.arrival, "content",
                                      box_short_hash(slide->digest), "list",
                                      state.opened_list ? json_text(state.opened_list) : NULL, "at",
                                      isfinite(at) ? json_real(at) : NULL));
}
