/* A film and its halvings, from which a picture can be read at any blur. */
#pragma once

#include "render/film.h"

enum {
    PYRAMID_LEVELS = 10,
    PYRAMID_TILE_LEVELS = 4, /* so many are made tile by tile; the rest are tiny */
};

/* A zeroed one is empty. Pixel (x, y) of level n covers those from (x << n, y << n) of level 0. */
struct pyramid {
    struct film levels[PYRAMID_LEVELS];
    uint32_t level_count;
};

/* The area starts at a tile's corner. Only level 0 has depths. Gives 0 or -ENOMEM. */
int pyramid_reserve(struct pyramid *pyramid, struct rect area, uint32_t levels, bool with_depth);
void pyramid_finish(struct pyramid *pyramid);
