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

#include "kiosk/kiosk.h"
#include "load/load.h"

#define STAGE_DEFAULTS ((struct stage_options){ .duration = 30, .idle = 30, .fade = 0.6 })

/* Start from STAGE_DEFAULTS. A playlist's or a scene's own times come before these. */
struct stage_options {
    const char *const *files; /* scenes, models, folders and playlists; none: the demo */
    size_t file_count;
    const char *const *overrides; /* as in load_options */
    size_t override_count;
    uint32_t threads;
    const char *socket; /* NULL: the usual place, if it is free; "none" */
    double duration;    /* seconds for each of several files; 0: until someone moves on */
    double idle;        /* seconds without a visitor until the camera goes home; 0: never */
    double fade;        /* seconds from one file to the next */
};

struct stage;

/* Copies the options and starts to load. A file that is broken is no failure: the screen says so.
 * Fails if the socket that was asked for cannot be had. */
struct stage *stage_create(struct kiosk *kiosk, const struct stage_options *options,
                           struct error *error);
/* Before the kiosk is destroyed. */
void stage_destroy(struct stage *stage);

/* Reads the playlist and the scene again, while the old one stays on screen. `options` replace
 * the old ones, all but the socket; NULL keeps them. */
void stage_reload(struct stage *stage, const struct stage_options *options);
