/* Brings a box that has missed something up to the leader: one that has restarted, or has lost the
 * broker for a while, or on which a tap fell just beside a moving part.
 *
 * The leader reports a hash of its snapshot. A follower whose own stays different asks for the
 * whole, and takes each entry that has not changed here since it asked. Any that has comes from an
 * action that is newer than the answer. The tour and the return home keep to the leader's timer. */
#pragma once

#include "fleet/channel.h"
#include "fleet/wall/box.h"

struct wall_visit {
    struct wall_box *box;
    struct channel *channel;
    json_t *askers;              /* the names of those that wait for an answer */
    json_t *asked_with, *answer; /* snapshots; each may be NULL */
    uint32_t doubts;             /* reports in a row that did not match */
    json_int_t tried[2]; /* both hashes, before the last answer; it is not asked for twice */
    double timed_at;     /* local, when the timer was last set to the wall's rate */
};

void wall_visit_init(struct wall_visit *visit, struct wall_box *box, struct channel *channel);
void wall_visit_finish(struct wall_visit *visit);

/* As wall_motion_restart. */
void wall_visit_restart(struct wall_visit *visit, double start, bool is_afresh);
/* Now and then. */
void wall_visit_keep_time(struct wall_visit *visit);
/* Between frames. */
void wall_visit_update(struct wall_visit *visit, bool is_in_step);

/* The leader's. */
void wall_visit_describe(const struct wall_visit *visit, json_t *report);
void wall_visit_take_question(struct wall_visit *visit, const char *from);
/* A follower's, while it is in step. `touched_at` is when the wall last had input. */
void wall_visit_compare(struct wall_visit *visit, const json_t *report, double touched_at);
void wall_visit_take_answer(struct wall_visit *visit, json_t *message);
