/* The screen's picture, upright and in ordinary memory, for a reader on a thread of its own.
 *
 * The two threads hand one picture back and forth, and neither ever waits:
 *
 *     HELD --mirror_open--> OPEN --the painter's next frame--> FULL --mirror_take--> HELD
 *
 * Frames that pass meanwhile are not copied, so a slow reader costs the screen less, not more. */
#pragma once

#include <stdatomic.h>

#include "base/loop.h"
#include "render/renderer.h"

enum mirror_state { MIRROR_HELD, MIRROR_OPEN, MIRROR_FILLING, MIRROR_FULL };

/* Zero it, and set `filled`. */
struct mirror {
    const struct loop_bell *filled;
    _Atomic enum mirror_state state;
    atomic_bool is_current; /* no frame has been drawn since the one in `picture` */

    struct framebuffer picture; /* XRGB8888 */
    struct render_target *target;
    uint64_t held_frame;
    double cost, filled_at; /* seconds, of the last filling */
};

/* A frame that has just been drawn for the screen. */
struct mirror_source {
    struct renderer *renderer;
    const struct frame_request *request;
    const struct framebuffer *copy; /* the screen's buffer, if that is fit to be read; or NULL */
    int32_t width, height;
    double spare_seconds; /* that can be spent before the frame would miss its refresh */
};

/* For the painter. */
void mirror_offer(struct mirror *mirror, const struct mirror_source *source);

/* For the reader. Unless `is_current`, it must also ask the kiosk for frames until one arrives. */
void mirror_open(struct mirror *mirror);
/* NULL unless it is full. The picture lasts until the next mirror_open. */
const struct framebuffer *mirror_take(struct mirror *mirror);
/* Gives its memory back, and leaves it held. False while the painter is filling it. */
bool mirror_release(struct mirror *mirror);
