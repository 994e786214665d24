/* What visitors and scripts do to one box is done to all. It goes to the broker, which gives it to
 * every box in the same order, the first box included. */
#pragma once

#include "fleet/channel.h"
#include "fleet/wall/box.h"

/* A zeroed one can be finished. */
struct wall_actions {
    struct wall_box *box;
    struct channel channel;
    ARRAY(struct sent_request) sent; /* that have not come back */
    uint64_t count;
    bool is_feeding;
    char holder[FLEET_NAME_SIZE]; /* the box on which a finger is down, or empty */
    double touched_at;            /* on any box; local */
};

int wall_actions_init(struct wall_actions *actions, struct wall_box *box);
void wall_actions_finish(struct wall_actions *actions);

/* As a stage_wall's `request`, and as an input_filter. */
uint64_t wall_actions_send_request(struct wall_actions *actions,
                                   const struct control_request *request);
bool wall_actions_send_input(struct wall_actions *actions, const struct input_event *event);

void wall_actions_take(struct wall_actions *actions, const json_t *message);
/* Refuses the requests that the broker has not brought back in time. */
void wall_actions_expire(struct wall_actions *actions);

/* False for what is malformed, and for what stays on its own box, such as the key that quits. */
bool wall_input_read(struct input_event *event, const json_t *value);
