/* A client of the control protocol within the kiosk's own process, with a network's rights. Through
 * it, whatever the socket can ask for works over the broker too. */
#pragma once

#include "kiosk/stage/stage.h"

struct channel_reply {
    json_t *fields;    /* borrowed */
    uint64_t tag;      /* that the request was sent with */
    const char *bytes; /* the line, and the picture that follows it if there is one */
    size_t size;
};

/* Each may be NULL. None is called from within channel_send. */
struct channel_listener {
    void (*reply)(void *data, const struct channel_reply *reply);
    void (*event)(void *data, json_t *event);
    void *data;
};

/* A zeroed one can be finished. */
struct channel {
    struct stage *stage;
    struct loop *loop;
    enum client_rights rights;
    struct channel_listener listener;
    struct loop_watch watch;
    ARRAY(char) input, output;
    ARRAY(uint64_t) tags; /* of the requests that have no reply yet, the oldest first */
};

int channel_init(struct channel *channel, struct stage *stage, struct loop *loop,
                 enum client_rights rights, const struct channel_listener *listener);
void channel_finish(struct channel *channel);

/* The request must not be blank, and may span lines. Gives -EBUSY when too many are waiting. */
int channel_send(struct channel *channel, const char *request, size_t size, uint64_t tag);
/* The same, taking over the value. */
int channel_send_json(struct channel *channel, json_t *request, uint64_t tag);
