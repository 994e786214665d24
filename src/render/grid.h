/* How the screen is cut up.
 *
 *     tile    64 x 64 pixels: what one worker draws, in its own cache
 *     cell    8 x 8 pixels: one value of coarse depth
 *     patch   4 x 4 pixels: what is shaded together, row by row
 *     block   16 samples: what is rasterized together; 4 x 4, 2 x 2 or 1 x 1 pixels, row by row,
 *             with the samples of a pixel side by side
 *
 * Vertices snap to 1/256 pixel, and samples lie on sixteenths. A sample on an edge belongs to the
 * triangle whose top or left edge it is. */
#pragma once

#include <stdint.h>

#include "base/pixels.h"

enum {
    TILE_SIDE = 64,
    TILE_PIXELS = TILE_SIDE * TILE_SIDE,
    CELL_SIDE = 8,
    CELLS_ACROSS = TILE_SIDE / CELL_SIDE,
    PATCH_SIDE = 4,
    PATCH_PIXELS = PATCH_SIDE * PATCH_SIDE,
    PATCHES_ACROSS = TILE_SIDE / PATCH_SIDE,
    TILE_PATCHES = PATCHES_ACROSS * PATCHES_ACROSS,
    BLOCK_SAMPLES = 16,
    MAX_SAMPLES = 16,
    FULL_WEIGHT = 255 * 256, /* of a pixel, shared among its samples; also white, in their sums */

    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    /* Geometry is clipped this many pixels from the viewport's centre, which is what keeps edge
     * functions within 32 bits across a tile. */
    GUARD_BAND = 15000,
};

/* Where the samples of a block lie. */
struct sample_grid {
    _Alignas(CACHE_LINE_BYTES) int32_t sixteenths[BLOCK_SAMPLES]; /* x | y << 16, in the block */
    float x[BLOCK_SAMPLES], y[BLOCK_SAMPLES];                     /* the same, in pixels */
    int32_t samples;
    int32_t block_shift; /* a block is 1 << block_shift pixels wide */
    int32_t pitch;       /* blocks from one row of a tile to the next */
    int32_t first, last; /* subpixels from a pixel's edge to its outermost samples, either way */
};

void sample_grid_init(struct sample_grid *grid, uint32_t samples);

/* The cells of the given side that an area of pixels touches. */
static inline struct rect rect_in_cells(struct rect area, int32_t side)
{
    return (struct rect){ area.x0 / side, area.y0 / side, DIVIDE_UP(area.x1, side),
                          DIVIDE_UP(area.y1, side) };
}

static inline struct rect rect_in_blocks(struct rect area, int32_t shift)
{
    return (struct rect){ area.x0 >> shift, area.y0 >> shift, ((area.x1 - 1) >> shift) + 1,
                          ((area.y1 - 1) >> shift) + 1 };
}

static inline struct rect rect_scale(struct rect area, int32_t factor)
{
    return (struct rect){ area.x0 * factor, area.y0 * factor, area.x1 * factor, area.y1 * factor };
}

/* The pixels of those cells. */
static inline struct rect rect_in_whole_cells(struct rect area, int32_t side)
{
    return rect_scale(rect_in_cells(area, side), side);
}

static inline struct rect rect_shift(struct rect area, int32_t x, int32_t y)
{
    return (struct rect){ area.x0 + x, area.y0 + y, area.x1 + x, area.y1 + y };
}

static inline struct rect rect_widen(struct rect area, int32_t margin)
{
    return (struct rect){ area.x0 - margin, area.y0 - margin, area.x1 + margin, area.y1 + margin };
}

/* The whole tile in which an area starts. */
static inline struct rect tile_around(struct rect area)
{
    const int32_t x = area.x0 & -TILE_SIDE, y = area.y0 & -TILE_SIDE;
    return (struct rect){ x, y, x + TILE_SIDE, y + TILE_SIDE };
}

static inline struct rect rect_within_tile(struct rect area)
{
    return rect_shift(area, -tile_around(area).x0, -tile_around(area).y0);
}

static inline double rect_aspect(struct rect area)
{
    return (double)MAX(area.x1 - area.x0, 1) / MAX(area.y1 - area.y0, 1);
}
