/* Feeds the named inputs of the scene on show from their topics. The boxes of a wall each do so for
 * themselves. */
#pragma once

#include "fleet/member.h"

/* Zero it, and fill in the member. */
struct topic_inputs {
    const struct fleet_member *member;
    uint64_t scene; /* the identity of the one that was subscribed for */
    json_t *topics; /* an object whose keys they are, or NULL */
};

void topic_inputs_finish(struct topic_inputs *inputs);

/* Subscribes afresh if the scene has changed, or if the connection is new. */
void topic_inputs_follow(struct topic_inputs *inputs, bool is_new_connection);
void topic_inputs_take(const struct topic_inputs *inputs, const struct mqtt_letter *letter);

/* The reading in a payload, from malloc. `field` is a path into its JSON, or NULL for all of it. */
char *payload_read(const char *payload, size_t size, const char *field, struct error *error);
