/* A tile's sums and depths, out of their strips and into rows that other tiles can read. */
#include "render/kernel/rows.h"

/* With no background, the shadow on the ground is black that covers a part of the pixel. */
INLINE struct sums over_shade(struct sums sums, vh shade)
{
    return over(sums, (struct sums){ { 0 }, (vh)((vi)shade << 16) });
}

INLINE void store_strip(struct film_pixel *to, struct sums sums)
{
    enum { PITCH = TILE_SIDE * sizeof *to / sizeof(float) };
    store_quarters((float *)to, PITCH, zip_low((vf)sums.red_green, (vf)sums.blue_alpha));
    store_quarters((float *)(to + 2), PITCH, zip_high((vf)sums.red_green, (vf)sums.blue_alpha));
}

static void resolve_row(struct film_pixel *to, const struct strip_row *row, bool transparent)
{
    const bool even = background_is_even(row->tile->pass->scene);
    const uint32_t varying = even || transparent ? 0 : find_open(row);
    struct sums color = film_background(row->tile, row->first_strip);
    for (uint32_t x = 0; x < PATCHES_ACROSS; x++) {
        if (varying >> x & 1)
            color = film_background(row->tile, row->first_strip + x * PARTS);
        store_strip(to + (size_t)x * PATCH_SIDE,
                    transparent
                        ? over_shade(sums_at(row, x), shade_at(row, x))
                        : fully_covered(over(sums_at(row, x), darken(color, shade_at(row, x)))));
    }
}

void resolve_tile(struct tile *tile, const struct film *film, bool transparent)
{
    const struct rect area = tile->area, patches = rect_in_cells(area, PATCH_SIDE);
    struct strip_row row;
    for (int32_t line = patches.y0 * PARTS; line < patches.y1 * PARTS; line++) {
        row_begin(&row, tile, line);
        resolve_row(tile->film_rows[line * STRIP_LINES], &row, transparent);
    }
    for (int32_t y = area.y0; y < area.y1; y++)
        memcpy(film_pixel_at(film, tile->x + area.x0, tile->y + y), &tile->film_rows[y][area.x0],
               (size_t)(area.x1 - area.x0) * sizeof(struct film_pixel));
    if (film->depths.count)
        resolve_depths(tile, film->depths.items + film_index(film, tile->x, tile->y),
                       (size_t)film->pitch);
}

void resolve_gap(const struct film *film, struct rect area, struct color color, bool transparent)
{
    const float channels[] = { color.r, color.g, color.b, 1 };
    struct film_pixel pixel;
    for (int i = 0; i < 4; i++)
        pixel.channels[i] = transparent ? 0 : (uint16_t)(CLAMP(channels[i], 0, 1) * FULL_WEIGHT);
    for (int32_t y = area.y0; y < area.y1; y++)
        for (int32_t x = area.x0; x < area.x1; x++)
            *film_pixel_at(film, x, y) = pixel;
}

INLINE vf depths_of_strip(const struct tile *tile, int32_t x, int32_t line)
{
    const struct sample_grid *grid = &tile->pass->grid;
    if (grid->samples == 1)
        return tile->blocks[patch_block(grid, x, line / PARTS)].depth[line % PARTS];
    const vi pixel = strip_pixels(first_strip_of(line) + (uint32_t)x * PARTS);
    const vi offsets = sample_offsets(grid, pixel);
    return gather_words(tile->blocks->depth, &offsets).x;
}

void resolve_depths(const struct tile *tile, float *depths, size_t pitch)
{
    const struct rect patches = rect_in_cells(tile->area, PATCH_SIDE);
    const struct rect covered = rect_in_cells(tile->covered, PATCH_SIDE);
    for (int32_t line = patches.y0 * PARTS; line < patches.y1 * PARTS; line++)
        for (int32_t x = patches.x0; x < patches.x1; x++)
            store_quarters(depths + (size_t)line * STRIP_LINES * pitch + (size_t)x * PATCH_SIDE,
                           pitch,
                           rect_contains(covered, x, line / PARTS) ? depths_of_strip(tile, x, line)
                                                                   : splat(0));
}
