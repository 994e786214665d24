/* Carries out the requests that come over the control socket. */
#pragma once

#include "kiosk/stage/addressing.h"
#include "kiosk/stage/queries.h"
#include "kiosk/stage/scripted_input.h"
#include "kiosk/stage/wall_hooks.h"

/* The URL of the page, with its token, from malloc. */
typedef char *url_maker(const void *data);

/* Adds fields to the reply to `status`. */
typedef void status_adder(const void *data, json_t *status);

enum { MAX_SCREENSHOTS = 4 }; /* waiting or being sent: at 4K each holds 33 MB */

/* Zero it, fill in the first three, and join the addressee to its list. */
struct commands {
    struct guide *guide; /* and through it the kiosk, the content and the socket */
    const struct error *last_error;
    struct addressee addressee; /* whose data is this struct */
    /* Screenshots are taken one at a time, in the order of their numbers. */
    uint64_t screenshots_asked, screenshots_taken;
    int32_t screenshot_screens[MAX_SCREENSHOTS]; /* of those that wait, by number; or NONE */
    ARRAY(struct scene_query) queries;
    struct scripted_input input;
    uint64_t queries_asked, scenes_shown;
    url_maker *web_url; /* NULL with no page */
    const void *web;
    status_adder *describe_fleet; /* NULL outside one */
    const void *fleet;
    struct stage_wall wall;
};

void commands_finish(struct commands *commands);

/* A control_handler, whose data is the struct. */
void commands_handle(void *data, struct client *client, const char *line, size_t length);
/* For the kiosk's hooks of these names. */
void commands_update(struct commands *commands);
/* Takes over the pixels. `is_whole`: it is of the picture, and not of one screen. */
void commands_captured(struct commands *commands, bool is_whole, const struct framebuffer *picture);
