/* The live picture, to each viewer at its own pace.
 *
 * A viewer acknowledges each message once it has drawn it, and at most two are on their way. What
 * changes meanwhile is sent as it is by then, so a slow viewer skips frames and nothing piles up.
 *
 * A message is little-endian numbers of 16 bits, and then one JPEG or PNG. The numbers are the
 * screen's width and height; whether the viewer then has it exactly; where the JPEG or PNG lies on
 * it; how many areas are to be taken from that; and the x, y, width and height of each. */
#pragma once

#include "kiosk/paint/mirror.h"
#include "web/exchange.h"
#include "web/picture/tiles.h"

enum { MAX_VIEWERS = 8 };

/* A zeroed one, with `exchange` set, can be added. */
struct stream_viewer {
    struct exchange *exchange;
    struct tile_ledger ledger;
    uint32_t unacknowledged;
};

/* NULL on failure. The kiosk must have let go of the mirror before it is destroyed. */
struct live_stream *stream_create(struct site *site);
void stream_destroy(struct live_stream *stream);
struct mirror *stream_mirror(struct live_stream *stream);

/* False if there are too many. */
bool stream_add(struct live_stream *stream, struct stream_viewer *viewer);
void stream_remove(struct live_stream *stream, struct stream_viewer *viewer);
void stream_acknowledge(struct live_stream *stream, struct stream_viewer *viewer);
/* Zeroed while there is none. */
const struct framebuffer *stream_picture(const struct live_stream *stream);
