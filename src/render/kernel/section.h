/* The section's plane as a tile sees it. A plane stays one under projection, so a sample's side is
 * linear in its place and depth, and no triangle has to be clipped. */
#pragma once

#include "render/kernel/tile.h"

struct tile_section {
    vf samples[PARTS]; /* what each sample of the first block gives, at depth 0 */
    float across, down, deeper;
    int32_t pitch;
    float per_pitch;
};

INLINE struct tile_section section_on_tile(const struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect viewport = tile->pass->lens.viewport;
    const double *terms = tile->pass->cut;
    const double per_x = terms[0] * SUBPIXELS, per_y = terms[1] * SUBPIXELS;
    const double corner = terms[3] + per_x * (tile->x - (viewport.x0 + viewport.x1) / 2.0) +
                          per_y * (tile->y - (viewport.y0 + viewport.y1) / 2.0);
    struct tile_section section = { .across = (float)per_x * (float)(1 << grid->block_shift),
                                    .down = (float)per_y * (float)(1 << grid->block_shift),
                                    .deeper = (float)terms[2],
                                    .pitch = grid->pitch,
                                    .per_pitch = 1 / (float)grid->pitch };
    for (ptrdiff_t part = 0; part < PARTS; part++)
        section.samples[part] = (float)per_x * vload(grid->x + part * LANES) +
                                (float)per_y * vload(grid->y + part * LANES) + (float)corner;
    return section;
}

/* Negative for the samples of a block that are cut away at these depths. */
INLINE vf section_side(const struct tile_section *section, int32_t block, int part, vf depth)
{
    const int32_t row = (int32_t)(((float)block + 0.5f) * section->per_pitch);
    const float corner =
        section->across * (float)(block - row * section->pitch) + section->down * (float)row;
    return section->deeper * depth + (section->samples[part] + corner);
}
