/* A film and its halvings, from which a picture can be read at any blur. */
#pragma once

#include "render/film.h"
#include "render/grid.h"

enum {
    PYRAMID_LEVELS = 10,
    PYRAMID_TILE_LEVELS = 4, /* so many are made tile by tile; the rest are tiny */
};

/* A zeroed one is empty. Pixel (x, y) of level n covers those from (x << n, y << n) of level 0. */
struct pyramid {
    struct film levels[PYRAMID_LEVELS];
    uint32_t level_count;
    bool omits_background; /* which whoever reads it must add */
    /* For each tile, whether it is all zeros already. Writing memory is most of the cost of a tile
     * with nothing in it. */
    ARRAY(bool) cleared;
};

static inline bool *pyramid_tile_is_cleared(const struct pyramid *pyramid, int32_t x, int32_t y)
{
    const struct rect area = pyramid->levels->area;
    const ptrdiff_t columns = DIVIDE_UP(area.x1 - area.x0, TILE_SIDE);
    return &pyramid->cleared.items[(y - area.y0) / TILE_SIDE * columns + (x - area.x0) / TILE_SIDE];
}

/* The area starts at a tile's corner. Only level 0 has depths. Gives 0 or -ENOMEM. */
int pyramid_reserve(struct pyramid *pyramid, struct rect area, uint32_t levels, bool with_depth);
void pyramid_finish(struct pyramid *pyramid);
