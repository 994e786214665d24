/* From one scene to the next. The last picture of the old one lies over the new one as a sprite and
 * fades away, so only one scene is ever drawn. */
#pragma once

#include "kiosk/kiosk.h"

/* A zeroed one is over. All of this belongs between frames. */
struct crossfade {
    enum { CROSSFADE_OVER, CROSSFADE_CAPTURING, CROSSFADE_READY, CROSSFADE_RUNNING } state;
    double start, seconds;
    struct sprite sprite; /* to be drawn while its opacity is above 0 */
};

void crossfade_finish(struct crossfade *fade);
/* Asks for the outgoing picture. True once it has come. */
bool crossfade_prepare(struct crossfade *fade, struct kiosk *kiosk);
/* Copies a picture that it has asked for, and that starts at (x0, y0) of the canvas. With NULL, the
 * change will be a cut. */
void crossfade_offer(struct crossfade *fade, const struct framebuffer *picture, int32_t x0,
                     int32_t y0);
void crossfade_start(struct crossfade *fade, double now, double seconds);
/* `is_wanted` says that a scene still waits for it. True while it needs more frames. */
bool crossfade_update(struct crossfade *fade, bool is_wanted, double now);
