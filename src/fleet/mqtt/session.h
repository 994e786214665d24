/* One connection to the broker, from looking up its name to losing it. All of it may block. */
#pragma once

#include "base/error.h"
#include "fleet/mqtt/mailbox.h"
#include "fleet/options.h"

/* What a session has to go by. It holds nothing of its owner's, which it may outlive. */
struct session_plan {
    struct broker_address address;
    char *user, *password, *authority, *certificate, *key; /* as in broker_options */
    char *client_id;                                       /* NULL: the broker picks one */
    struct mqtt_letter *will;                              /* may be NULL */
    uint32_t max_packet_bytes;
    struct mailbox inbox, outbox;
    int stop_fd; /* readable once it is to end */
};

/* On the main thread, before any session: loads the library, and sees that the files can be read.
 */
int session_prepare(const struct session_plan *plan, struct error *error);
/* Passes letters both ways until the connection ends, and says why it has. */
void session_run(struct session_plan *plan, struct error *error);
