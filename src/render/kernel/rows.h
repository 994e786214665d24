/* Walks a tile's sums a row of strips at a time, and lays them over the background. */
#pragma once

#include "render/kernel/tile.h"

/* The strips at one height, across the tile. */
struct strip_row {
    const struct tile *tile;
    uint32_t first_strip;
    uint32_t drawn, shaded; /* a bit for each patch that has sums, and that has a shade */
    vh shades[PATCHES_ACROSS];
};

INLINE struct sums sums_at(const struct strip_row *row, uint32_t x)
{
    return row->drawn >> x & 1 ? row->tile->sums[row->first_strip + x * PARTS] : (struct sums){ 0 };
}

INLINE vh shade_at(const struct strip_row *row, uint32_t x)
{
    return row->shaded >> x & 1 ? row->shades[x] : (vh)isplat(0);
}

INLINE struct sums darken(struct sums color, vh shade)
{
    return (struct sums){ color.red_green - multiply_high(color.red_green, shade),
                          color.blue_alpha - multiply_high(color.blue_alpha, shade) };
}

/* The share of a pixel that the background shows in. */
INLINE vh open_share(struct sums sums)
{
    return subtract_saturated(both_halves(isplat(FULL_WEIGHT)),
                              both_halves((vi)sums.blue_alpha >> 16));
}

/* The coverage stays as it is. */
INLINE struct sums over(struct sums sums, struct sums background)
{
    const vh open = open_share(sums);
    return (struct sums){
        add_saturated(sums.red_green, multiply_high(background.red_green, open)),
        add_saturated(sums.blue_alpha, multiply_high(background.blue_alpha, open)),
    };
}

INLINE struct sums fully_covered(struct sums sums)
{
    sums.blue_alpha = (vh)join_halves((vi)sums.blue_alpha, isplat(FULL_WEIGHT));
    return sums;
}

INLINE struct sums film_background(const struct tile *tile, uint32_t strip)
{
    const struct sums color = background_color(tile, strip);
    const int shift = plate_headroom_bits(tile->shader.plate);
    return (struct sums){ color.red_green >> shift, color.blue_alpha >> shift };
}

/* The patches in which the background shows. */
static inline uint32_t find_open(const struct strip_row *row)
{
    uint32_t open = (1 << PATCHES_ACROSS) - 1;
    EACH_BIT (x, row->drawn) {
        const vi cover = (vi)((vu)sums_at(row, x).blue_alpha >> 16);
        open ^= (uint32_t)!mask_bits(iless(cover, isplat(FULL_WEIGHT))) << x;
    }
    return open;
}

/* Lines count strips from the top of the tile. */
INLINE uint32_t first_strip_of(int32_t line)
{
    return (uint32_t)(line / PARTS * PATCHES_ACROSS * PARTS + line % PARTS);
}

INLINE void row_begin(struct strip_row *row, const struct tile *tile, int32_t line)
{
    const struct rect summed = summed_patches(tile);
    const int32_t y = line / PARTS;
    const struct rect pixels = { 0, y * PATCH_SIDE, TILE_SIDE, (y + 1) * PATCH_SIDE };
    row->tile = tile;
    row->first_strip = first_strip_of(line);
    row->drawn = y >= summed.y0 && y < summed.y1 ? (1U << summed.x1) - (1U << summed.x0) : 0;
    row->shaded = 0;
    if (!rect_is_empty(
            rect_intersect(rect_shift(pixels, tile->x, tile->y), tile->pass->lighting.ground.area)))
        row->shaded = ground_shades(tile, row->first_strip, find_open(row), row->shades);
}
