#include "render/grid.h"

/* In sixteenths of a pixel. These are the standard patterns of Direct3D and Vulkan: no two samples
 * share a row or a column. */
static const uint8_t one[][2] = { { 8, 8 } };
static const uint8_t four[][2] = { { 6, 2 }, { 14, 6 }, { 2, 10 }, { 10, 14 } };
static const uint8_t sixteen[][2] = {
    { 9, 9 },  { 7, 5 }, { 5, 10 }, { 12, 7 }, { 3, 6 }, { 10, 13 }, { 13, 11 }, { 11, 3 },
    { 6, 14 }, { 8, 1 }, { 4, 2 },  { 2, 12 }, { 0, 8 }, { 15, 4 },  { 14, 15 }, { 1, 0 },
};

void sample_grid_init(struct sample_grid *grid, uint32_t samples)
{
    const uint8_t(*pattern)[2] = samples >= 16 ? sixteen : samples >= 4 ? four : one;
    grid->block_shift = samples >= 16 ? 0 : samples >= 4 ? 1 : 2;
    grid->samples = BLOCK_SAMPLES >> (2 * grid->block_shift);
    /* One spare block a row, so that a column does not fall into a single cache set. */
    grid->pitch = (TILE_SIDE >> grid->block_shift) + 1;
    grid->first = SUBPIXELS;
    grid->last = 0;
    for (int32_t i = 0; i < BLOCK_SAMPLES; i++) {
        const uint8_t *sample = pattern[i % grid->samples];
        const int32_t pixel = i / grid->samples;
        const int32_t x = pixel % (1 << grid->block_shift) * 16 + sample[0];
        const int32_t y = (pixel >> grid->block_shift) * 16 + sample[1];
        grid->sixteenths[i] = x | y << 16;
        grid->x[i] = (float)x / 16;
        grid->y[i] = (float)y / 16;
        grid->first = MIN(grid->first, sample[0] * (SUBPIXELS / 16));
        grid->last = MAX(grid->last, sample[0] * (SUBPIXELS / 16));
    }
}
