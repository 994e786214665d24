/* Carries out the requests that come over the control socket. */
#pragma once

#include "kiosk/stage/guide.h"

/* Zero it, and fill in the first two. */
struct commands {
    struct guide *guide; /* and through it the kiosk, the content and the socket */
    const struct error *last_error;
    /* Screenshots are taken one at a time, in the order of their numbers. */
    uint64_t screenshots_asked, screenshots_taken;
};

/* A control_handler, whose data is the struct. */
void commands_handle(void *data, struct client *client, const char *line, size_t length);
/* For the kiosk's hook of that name. */
void commands_captured(struct commands *commands, const struct framebuffer *picture);
