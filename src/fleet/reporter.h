/* Tells the broker what the kiosk is doing: its events, its retained status, and what Home
 * Assistant needs to know. */
#pragma once

#include "fleet/channel.h"
#include "fleet/member.h"

/* A zeroed one can be finished. */
struct fleet_reporter {
    const struct fleet_member *member;
    const char *discovery;  /* the prefix, or NULL */
    loop_callback *changed; /* after each event and each status; its owner sets it */
    void *data;
    struct channel channel;
    struct loop_timer timer;
    json_t *status, *files; /* as they were last published, or NULL */
    double published_at;
};

int fleet_reporter_init(struct fleet_reporter *reporter, const struct fleet_member *member,
                        const char *discovery);
void fleet_reporter_finish(struct fleet_reporter *reporter);

/* For a new connection: the broker may have lost what it had retained. */
void fleet_reporter_restart(struct fleet_reporter *reporter);
/* The status may have changed. */
void fleet_reporter_hurry(struct fleet_reporter *reporter);
