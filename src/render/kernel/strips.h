/* How the pixels of a tile lie in vectors. A strip is one vector of a patch's pixels, and strips
 * are numbered patch by patch. */
#pragma once

#include "render/grid.h"
#include "render/simd/simd.h"

enum {
    PARTS = BLOCK_SAMPLES / LANES, /* vectors to a block, or to a patch */
    STRIPS = TILE_PIXELS / LANES,
    STRIP_LINES = LANES / PATCH_SIDE,
};

/* A pixel is x | y << 8, from the tile's corner. */
INLINE vi pixel_x(vi pixel)
{
    return pixel & 255;
}

INLINE vi pixel_y(vi pixel)
{
    return pixel >> 8 & 255;
}

INLINE int32_t patch_corner(uint32_t patch)
{
    return (int32_t)(patch % PATCHES_ACROSS | patch / PATCHES_ACROSS << 8) * PATCH_SIDE;
}

INLINE vi strip_pixels(uint32_t strip)
{
    const vi within = (lane_numbers() & (PATCH_SIDE - 1)) | lane_numbers() / PATCH_SIDE << 8;
    return within + (patch_corner(strip / PARTS) + (int32_t)(strip % PARTS * STRIP_LINES << 8));
}
