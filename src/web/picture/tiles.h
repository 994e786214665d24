/* The latest picture, cut into tiles, and which of them a viewer lacks. Tiles are compared by their
 * pixels, since the renderer's damage covers the whole screen whenever the camera moves. */
#pragma once

#include "base/array.h"
#include "base/pixels.h"

enum { STREAM_TILE_SIDE = 64 }; /* a whole number of JPEG's blocks */

/* A zeroed one has no picture yet. */
struct tile_map {
    struct framebuffer picture;
    int32_t columns, rows;
    double *changed_at; /* for each tile; it also serves as the tile's version */
};

struct held_tile {
    double version;
    bool is_exact;
};

/* What one viewer has been sent. A zeroed one has nothing. */
struct tile_ledger {
    ARRAY(struct held_tile) tiles;
};

struct tile_choice {
    ARRAY(struct rect) areas;
    struct rect bounds;
    bool is_exact;
};

void tile_map_finish(struct tile_map *map);
/* Takes in an XRGB8888 picture. `now` is above 0 and rises. Gives 0 or -ENOMEM. */
int tile_map_update(struct tile_map *map, const struct framebuffer *picture, double now);
/* The bounds of a choice as one picture, since a browser is slow to decode many. Tiles that were
 * not chosen are flat, and so take next to no bytes. Its pixels are from malloc, or NULL. */
struct framebuffer tile_map_compose(const struct tile_map *map, const struct tile_choice *choice);

/* Chooses what to send next, and counts it as sent: the tiles that have changed, to be sent
 * lossily; or some of those that have been still since `still_since`, to be sent exactly. Gives 0
 * or -ENOMEM. */
int tile_ledger_choose_changed(struct tile_ledger *ledger, const struct tile_map *map,
                               struct tile_choice *choice);
int tile_ledger_choose_still(struct tile_ledger *ledger, const struct tile_map *map,
                             double still_since, struct tile_choice *choice);
bool tile_ledger_is_exact(const struct tile_ledger *ledger, const struct tile_map *map);
