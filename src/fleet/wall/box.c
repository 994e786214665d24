#include "fleet/wall/box.h"

#include <math.h>
#include <stdio.h>

static const double LARGEST_NUMBER = 1e15;

json_t *box_orders(struct wall_box *box)
{
    const struct wall_peer *leader = election_find(&box->election, box->election.leader);
    return leader && !box_leads(box) && wall_clock_is_set(&box->clock) ? leader->report : NULL;
}

struct topic box_topic(const struct wall_box *box, const char *to, const char *kind)
{
    char leaf[2 * FLEET_NAME_SIZE];
    if (to)
        snprintf(leaf, sizeof leaf, "wall/to/%s/%s", to, kind);
    else
        snprintf(leaf, sizeof leaf, "wall/%s", kind);
    return topic_of(box->wall, leaf);
}

bool box_send(const struct wall_box *box, const char *to, const char *kind, json_t *message)
{
    const struct fleet_member *member = box->member;
    /* If no report comes back, the broker may say why. */
    const bool is_cut_off = box->election.role == BOX_CUT_OFF;
    const bool is_sent = json_object_set_new(message, "from", json_string(member->name)) == 0 &&
                         broker_publish_json(member->broker, box_topic(box, to, kind).text, message,
                                             is_cut_off ? DELIVER_CONFIRMED : DELIVER_PLAIN);
    json_decref(message);
    return is_sent;
}

double number_or(const json_t *value, double fallback)
{
    const double number = json_number_value(value);
    return json_is_number(value) && fabs(number) <= LARGEST_NUMBER ? number : fallback;
}
