/* Who is on the wall, and who leads it. Every box reports several times a second, and hears its own
 * reports too, which tells a silent leader from a silent broker.
 *
 * Each leadership has a TERM, one more than the last that its box has followed, and the higher term
 * wins. A box that has just started has the term 0, so it never takes a running wall back to its
 * beginning. Times are local. */
#pragma once

#include <jansson.h>

#include "fleet/names.h"

enum { WALL_MAX_BOXES = 64 };

struct wall_peer {
    char name[FLEET_NAME_SIZE];
    json_t *report; /* its latest */
    json_int_t term;
    bool leads;
    double heard_at;
    double differs_since; /* in its content; 0 while it does not */
};

/* Zero it, and fill in the name. */
struct election {
    const char *name;
    json_int_t term;
    enum { BOX_CUT_OFF, BOX_LISTENING, BOX_FOLLOWING, BOX_LEADING } role;
    char leader[FLEET_NAME_SIZE]; /* empty unless it follows or leads */
    double listening_since;
    bool has_met_others;
    struct wall_peer peers[WALL_MAX_BOXES]; /* in order of name; itself too, unless it is cut off */
    size_t count;
};

/* Keeps a reference to a report that has `from`, `term` and `leads`. False if it is no report. */
bool election_hear(struct election *election, json_t *report, double now);
/* Forgets the silent, and finds the role. True if the leader has changed. */
bool election_decide(struct election *election, double now);
/* For when the broker has gone, and for the end. */
void election_forget(struct election *election);

/* NULL if there is none. */
struct wall_peer *election_find(struct election *election, const char *name);
