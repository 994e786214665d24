/* The way from the page's thread to the kiosk's: a pipe, so that neither waits for the other. */
#pragma once

#include "kiosk/stage/stage.h"

struct bridge {
    struct kiosk *kiosk;
    struct stage *stage;
    int ends[2]; /* 0 while there is no pipe */
    struct loop_watch watch;
};

/* On the kiosk's thread. A zeroed one can be finished. */
int bridge_init(struct bridge *bridge, struct kiosk *kiosk, struct stage *stage);
void bridge_finish(struct bridge *bridge);

/* On the page's. While the kiosk is hundreds of messages behind, further ones are lost. */

/* An input_handler, whose data is the bridge. */
void bridge_send_input(void *data, const struct input_event *event);
void bridge_request_frame(struct bridge *bridge);
/* Returns a socket that speaks the control protocol and does not block, or a negative errno. */
int bridge_connect(struct bridge *bridge, enum client_rights rights);
