#include "fleet/wall/visit.h"

#include "base/hash.h"
#include "fleet/wall/snapshot.h"

/* A report may have crossed an action on its way. */
enum { DOUBTS_TO_ASK = 3 };
/* It may have crossed the timer's going off too, or a touch that moves it. */
static const double TIMER_MARGIN_SECONDS = 0.3;
static const double NEWCOMER_SECONDS = 0.1;

void wall_visit_init(struct wall_visit *visit, struct wall_box *box, struct channel *channel)
{
    *visit = (struct wall_visit){ box, channel, json_object(), .timed_at = clock_seconds() };
}

static void forget_question(struct wall_visit *visit)
{
    json_decref(visit->asked_with);
    json_decref(visit->answer);
    visit->asked_with = visit->answer = NULL;
}

void wall_visit_finish(struct wall_visit *visit)
{
    forget_question(visit);
    json_decref(visit->askers);
}

static void shift_timer(struct guide *guide, double seconds)
{
    if (guide->timer.armed)
        loop_timer_set(&guide->timer, guide->timer.deadline + seconds);
}

void wall_visit_restart(struct wall_visit *visit, double start, bool is_afresh)
{
    const double lateness = box_now(visit->box) - start;
    forget_question(visit);
    visit->doubts = lateness > NEWCOMER_SECONDS ? DOUBTS_TO_ASK : 0;
    visit->tried[0] = visit->tried[1] = 0;
    if (is_afresh && lateness < TIMER_MARGIN_SECONDS && !visit->box->guide->is_attended)
        shift_timer(visit->box->guide, -lateness);
}

void wall_visit_keep_time(struct wall_visit *visit)
{
    const double now = clock_seconds();
    shift_timer(visit->box->guide, (visit->timed_at - now) * visit->box->clock.rate);
    visit->timed_at = now;
}

/* Whatever the order of its entries. */
static json_int_t hash_snapshot(json_t *snapshot)
{
    char *text = json_dumps(snapshot, JSON_COMPACT | JSON_SORT_KEYS);
    const uint64_t hash = text ? hash_bytes(0, text, strlen(text)) : 0;
    free(text);
    return box_short_hash(hash);
}

void wall_visit_describe(const struct wall_visit *visit, json_t *report)
{
    const struct guide *guide = visit->box->guide;
    if (!guide->scene)
        return;
    json_t *snapshot = snapshot_take(guide);
    json_object_set_new(report, "visit", json_integer(hash_snapshot(snapshot)));
    json_decref(snapshot);
    if (guide->timer.armed)
        json_object_set_new(report, "timer",
                            json_pack("{sf sb sI}", "due",
                                      wall_clock_read(&visit->box->clock, guide->timer.deadline),
                                      "attended", guide->is_attended, "stop",
                                      (json_int_t)guide->tour_stop));
}

void wall_visit_take_question(struct wall_visit *visit, const char *from)
{
    if (election_find(&visit->box->election, from))
        json_object_set_new(visit->askers, from, json_null());
    kiosk_request_frame(visit->box->member->kiosk);
}

static void follow_timer(const struct wall_visit *visit, const json_t *timer)
{
    struct guide *guide = visit->box->guide;
    const struct exhibit *exhibit = guide->scene->exhibit;
    const double due = wall_clock_to_local(&visit->box->clock,
                                           number_or(json_object_get(timer, "due"), -INFINITY));
    const double soon = clock_seconds() + TIMER_MARGIN_SECONDS;
    const bool is_attended = json_is_true(json_object_get(timer, "attended"));
    if (!(due > soon) || guide->is_due || (guide->timer.armed && guide->timer.deadline < soon) ||
        (!is_attended && (!exhibit || exhibit->tour.count == 0)))
        return;
    guide->is_attended = is_attended;
    guide->tour_stop = (size_t)field_integer(timer, "stop");
    loop_timer_set(&guide->timer, due);
}

void wall_visit_compare(struct wall_visit *visit, const json_t *report, double touched_at)
{
    struct wall_box *box = visit->box;
    const bool is_touched = clock_seconds() < touched_at + TIMER_MARGIN_SECONDS;
    if (!box->guide->scene || visit->answer)
        return;
    if (!is_touched)
        follow_timer(visit, json_object_get(report, "timer"));
    json_t *snapshot = snapshot_take(box->guide);
    const json_int_t hashes[2] = { field_integer(report, "visit"), hash_snapshot(snapshot) };
    visit->doubts = hashes[0] == hashes[1] ? 0 : visit->doubts + !is_touched;
    if (visit->doubts >= DOUBTS_TO_ASK && memcmp(hashes, visit->tried, sizeof hashes) != 0) {
        forget_question(visit);
        visit->asked_with = json_incref(snapshot);
        visit->doubts = 0;
        box_send(box, box->election.leader, "ask-visit", json_object());
    }
    json_decref(snapshot);
}

void wall_visit_take_answer(struct wall_visit *visit, json_t *message)
{
    json_t *answer = json_object_get(message, "snapshot");
    if (!visit->asked_with || visit->answer || !json_is_object(answer))
        return;
    visit->answer = json_incref(answer);
    kiosk_request_frame(visit->box->member->kiosk);
}

static bool entries_agree(const json_t *a, const json_t *b, const char *key)
{
    const json_t *first = json_object_get(a, key), *second = json_object_get(b, key);
    return first == second || json_equal(first, second);
}

static void merge(struct wall_visit *visit)
{
    struct guide *guide = visit->box->guide;
    json_t *own = snapshot_take(guide), *keys = json_copy(visit->answer), *requests = json_array();
    json_object_update_missing(keys, own);
    for (void *entry = json_object_iter(keys); entry; entry = json_object_iter_next(keys, entry)) {
        const char *key = json_object_iter_key(entry);
        if (entries_agree(own, visit->asked_with, key) && !entries_agree(own, visit->answer, key))
            snapshot_apply(guide, key, json_object_get(visit->answer, key), requests);
    }
    for (size_t i = 0; i < json_array_size(requests); i++)
        channel_send_json(visit->channel, json_incref(json_array_get(requests, i)), 0);
    visit->tried[0] = hash_snapshot(visit->answer);
    visit->tried[1] = hash_snapshot(own);
    json_decref(own);
    json_decref(keys);
    json_decref(requests);
    kiosk_request_frame(guide->kiosk);
}

static void answer_askers(struct wall_visit *visit)
{
    json_t *askers = visit->askers, *snapshot = snapshot_take(visit->box->guide);
    for (void *one = json_object_iter(askers); one; one = json_object_iter_next(askers, one))
        box_send(visit->box, json_object_iter_key(one), "visit",
                 json_pack("{sO}", "snapshot", snapshot));
    json_decref(snapshot);
    json_object_clear(askers);
}

void wall_visit_update(struct wall_visit *visit, bool is_in_step)
{
    if (!visit->box->guide->scene)
        return;
    if (json_object_size(visit->askers) > 0)
        answer_askers(visit);
    if (visit->answer && is_in_step)
        merge(visit);
    if (visit->answer)
        forget_question(visit);
}
