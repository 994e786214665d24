/* What all parts of one box of a wall go by. */
#pragma once

#include "base/clock.h"
#include "fleet/member.h"
#include "fleet/wall/clock.h"
#include "fleet/wall/election.h"

struct wall_box {
    const struct fleet_member *member;
    const char *wall; /* its name */
    struct guide *guide;
    struct wall_clock clock;
    struct election election;
    bool has_had_time; /* the wall's: it has led, or followed with its clock set */
    bool has_news;     /* which should not wait for the next report */
};

static inline double box_now(const struct wall_box *box)
{
    return wall_clock_read(&box->clock, clock_seconds());
}

static inline bool box_leads(const struct wall_box *box)
{
    return box->election.role == BOX_LEADING;
}

/* The leader's latest report, if this box follows one and has its time. Otherwise NULL. */
json_t *box_orders(struct wall_box *box);

static inline bool box_has_time(struct wall_box *box)
{
    return box_leads(box) || box_orders(box);
}

/* "vitrine/WALL/wall/KIND" is for all boxes, and "vitrine/WALL/wall/to/NAME/KIND" for one. */
struct topic box_topic(const struct wall_box *box, const char *to, const char *kind);
/* Takes over the message, and signs it. `to` is NULL for all boxes, this one included. */
bool box_send(const struct wall_box *box, const char *to, const char *kind, json_t *message);

/* Hashes are cut down to what every reader of JSON holds exactly. */
static inline json_int_t box_short_hash(uint64_t hash)
{
    return (json_int_t)(hash >> 12);
}

static inline json_int_t field_integer(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

static inline const char *field_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name)) ?: "";
}

/* `fallback` unless it is a number that a time or a length can be. */
double number_or(const json_t *value, double fallback);
