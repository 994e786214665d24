/* What a kiosk shows, and all that makes it an exhibit. The stage takes over the kiosk's hooks and
 * joins these parts, none of which knows it:
 *
 *     content    which file is on show and which comes next; loads and watches them
 *     guide      taps, hotspots, the return home and the tour
 *     live       values that change while a scene is on show
 *     hud        what the program itself has to say on screen
 *     commands   the control socket
 */
#pragma once

#include "kiosk/content/content.h"
#include "kiosk/stage/commands.h"

#define STAGE_DEFAULTS \
    ((struct stage_options){ .content = { .duration = 30, .fade = 0.6, .stall = 20 }, .idle = 30 })

/* Start from STAGE_DEFAULTS. A playlist's or a scene's own times come before these. */
struct stage_options {
    struct content_options content;
    const char *socket; /* NULL: the usual place, if it is free; "none" */
    double idle;        /* seconds without a visitor until the camera goes home; 0: never */
};

struct stage;

/* Copies the options and starts to load. A file that is broken is no failure: the screen says so.
 * Fails if the socket that was asked for cannot be had. */
struct stage *stage_create(struct kiosk *kiosk, const struct stage_options *options,
                           struct error *error);
/* For a kiosk beside the first's. Requests reach it through the first, and it is destroyed before
 * that. */
struct stage *stage_create_beside(struct stage *first, struct kiosk *kiosk,
                                  const struct stage_options *options, struct error *error);
/* Before the kiosk is destroyed. */
void stage_destroy(struct stage *stage);

/* For a network's way in, such as the page. The socket then speaks the control protocol. */
void stage_adopt_client(struct stage *stage, int fd, enum client_rights rights);
/* Says how `status` finds the page's URL; NULL: there is none. */
void stage_set_web(struct stage *stage, url_maker *url, const void *data);
/* Says what a fleet adds to `status`; NULL: nothing. */
void stage_set_fleet(struct stage *stage, status_adder *describe, const void *data);
/* Copies the hooks. */
void stage_set_wall(struct stage *stage, const struct stage_wall *wall);
/* For what a fleet cannot do through the protocol. It lasts as long as the stage. */
struct guide *stage_guide(struct stage *stage);

/* Reads the playlist and the scene again, while the old one stays on screen. `options` replace
 * the old ones, all but the socket; NULL keeps them. */
void stage_reload(struct stage *stage, const struct stage_options *options);
