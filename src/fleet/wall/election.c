#include "fleet/wall/election.h"

#include <stdio.h>
#include <string.h>

static const double SILENCE_SECONDS = 1;
/* Long enough for two reports of every box. */
static const double LISTENING_SECONDS = 0.6;

struct wall_peer *election_find(struct election *election, const char *name)
{
    for (size_t i = 0; i < election->count; i++)
        if (strcmp(election->peers[i].name, name) == 0)
            return &election->peers[i];
    return NULL;
}

static struct wall_peer *admit(struct election *election, const char *name)
{
    if (election->count == WALL_MAX_BOXES)
        return NULL;
    struct wall_peer *peer = &election->peers[election->count++];
    for (; peer > election->peers && strcmp(peer[-1].name, name) > 0; peer--)
        *peer = peer[-1];
    *peer = (struct wall_peer){ 0 };
    snprintf(peer->name, sizeof peer->name, "%s", name);
    return peer;
}

bool election_hear(struct election *election, json_t *report, double now)
{
    const char *name;
    json_int_t term;
    int leads;
    if (json_unpack(report, "{ss sI sb}", "from", &name, "term", &term, "leads", &leads) < 0 ||
        fleet_name_check(name, strlen(name), NULL) < 0 || term < 0 || term > UINT32_MAX)
        return false;
    struct wall_peer *peer = election_find(election, name) ?: admit(election, name);
    if (!peer)
        return false;
    json_incref(report);
    json_decref(peer->report);
    peer->report = report;
    peer->term = term;
    peer->leads = leads;
    peer->heard_at = now;
    election->has_met_others |= strcmp(name, election->name) != 0;
    return true;
}

static void forget_before(struct election *election, double time)
{
    size_t kept = 0;
    for (size_t i = 0; i < election->count; i++) {
        if (election->peers[i].heard_at >= time)
            election->peers[kept++] = election->peers[i];
        else
            json_decref(election->peers[i].report);
    }
    election->count = kept;
}

void election_forget(struct election *election)
{
    while (election->count > 0)
        json_decref(election->peers[--election->count].report);
}

/* Among equals, the first by name. */
static const struct wall_peer *find_senior(const struct election *election, bool must_lead)
{
    const struct wall_peer *best = NULL;
    for (const struct wall_peer *peer = election->peers; peer < election->peers + election->count;
         peer++)
        if ((peer->leads || !must_lead) && peer->term >= election->term &&
            (!best || peer->term > best->term))
            best = peer;
    return best;
}

static const struct wall_peer *choose_leader(struct election *election, double now)
{
    struct wall_peer *self = election_find(election, election->name);
    if (!self || election->role == BOX_CUT_OFF)
        election->listening_since = now;
    if (!self)
        return NULL;
    self->term = election->term; /* its echo may be from before a change */
    self->leads = election->role == BOX_LEADING;
    const struct wall_peer *leader = find_senior(election, true);
    if (leader || now < election->listening_since + LISTENING_SECONDS ||
        find_senior(election, false) != self)
        return leader;
    self->term++;
    return self;
}

bool election_decide(struct election *election, double now)
{
    forget_before(election, now - SILENCE_SECONDS);
    const struct wall_peer *leader = choose_leader(election, now);
    const struct wall_peer *self = election_find(election, election->name);
    const char *name = leader ? leader->name : "";
    const bool has_changed = strcmp(election->leader, name) != 0;
    snprintf(election->leader, sizeof election->leader, "%s", name);
    election->term = leader ? leader->term : election->term;
    election->role = !self            ? BOX_CUT_OFF
                     : !leader        ? BOX_LISTENING
                     : leader == self ? BOX_LEADING
                                      : BOX_FOLLOWING;
    return has_changed;
}
