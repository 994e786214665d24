/* The views that show the renderer's work instead of the scene. */
#include "render/kernel/tile.h"

/* One surface is blue; more go through green and yellow to red, and eight are white. */
static const int32_t heat[3][16] = {
    { 0, 1, 2, 10, 190, 255, 255, 255, 255 },
    { 0, 10, 70, 150, 190, 70, 5, 50, 255 },
    { 0, 90, 130, 20, 2, 1, 2, 130, 255 },
};

/* The ids hold counts here; a pixel shows that of its first sample. */
void debug_show_overdraw(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    for (int32_t row = patches.y0; row < patches.y1; row++)
        for (int32_t strip = (row * PATCHES_ACROSS + patches.x0) * PARTS;
             strip < (row * PATCHES_ACROSS + patches.x1) * PARTS; strip++) {
            const vi offsets = sample_offsets(grid, strip_pixels((uint32_t)strip));
            const vi count = imin((vi)gather_words(tile->blocks->id, &offsets).x, isplat(8));
            const vi covered = imin(count, isplat(1)) * 255;
            tile->sums[strip] = (struct sums){
                (vh)(lookup16(heat[0], count) << 8 | lookup16(heat[1], count) << 24),
                (vh)(lookup16(heat[2], count) << 8 | covered << 24),
            };
        }
}

/* A frame around the tile, and a bar that grows by four pixels each time its clusters double. */
void debug_outline_tile(uint32_t *pixels, size_t cluster_count)
{
    const uint32_t frame = 0xff40c0ff, bar = 0xffff8020;
    const int length = cluster_count ? MIN(4 * (64 - __builtin_clzll(cluster_count)), 60) : 0;
    for (ptrdiff_t i = 0; i < TILE_SIDE; i++)
        pixels[i] = pixels[i * TILE_SIDE] = frame;
    for (int y = 2; y < 6; y++)
        for (int x = 0; x < length; x++)
            pixels[y * TILE_SIDE + 2 + x] = bar;
}
