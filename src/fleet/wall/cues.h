/* When a scene that is ready goes on screen.
 *
 * Each box loads by itself, since all have the same timers, taps and requests. It then holds the
 * scene back until the leader's CUE has a time:
 *
 *     leader     ready -> cue -----------> all are ready, or the wait is over -> cue with a time
 *     follower   ready, or loads the cue's file -> says so
 *
 * Whatever a follower has loaded that the leader never cues is dropped. Without a broker, each box
 * works the time out from the playlist, and comes to the same one. Times are the wall's. */
#pragma once

#include "fleet/wall/box.h"

struct wall_cues {
    struct wall_box *box;
    double patience;   /* for all to be ready */
    double alone_from; /* local: until then the first scene waits for a broker */

    double held_since;                 /* local, of the ready scene; 0 with none */
    double opens_at;                   /* when that may be shown; infinite until it is known */
    double start;                      /* of the one on show */
    double turn_from, local_turn_from; /* from when its turn counts */

    json_int_t cue, ready_for, done; /* the numbers of cues */
    double cued_at;                  /* local, when `cue` was given or first heard */
    uint32_t tries;                  /* to load its file */
};

void wall_cues_init(struct wall_cues *cues, struct wall_box *box, double patience);

/* At any time. True if it has found that the scene on show is the one of the leader's cue. */
bool wall_cues_advance(struct wall_cues *cues);
/* This box has become the leader. */
void wall_cues_take_over(struct wall_cues *cues);
/* The ready scene has gone on screen. */
void wall_cues_commit(struct wall_cues *cues, bool is_reload);

/* Whether this box follows a leader who has the same scene on show. */
bool wall_cues_are_in_step(struct wall_cues *cues);
void wall_cues_describe(const struct wall_cues *cues, json_t *report);
