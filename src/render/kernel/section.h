/* The section's plane as a tile sees it. A plane stays one under projection, so a sample's side is
 * linear in its place and depth, and no triangle has to be clipped. */
#pragma once

#include "render/kernel/tile.h"

struct tile_section {
    vf samples[PARTS]; /* what each sample of the first block gives, at depth 0 */
    float corner, per_subpixel[2];
    float across, down, deeper; /* from block to block, and with depth */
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
    struct tile_section section = { .corner = (float)corner,
                                    .per_subpixel = { (float)terms[0], (float)terms[1] },
                                    .across = (float)per_x * (float)(1 << grid->block_shift),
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

INLINE void queue_append(struct triangle_queue *to, const struct triangle_queue *from,
                         uint32_t first, uint32_t lanes)
{
    const uint32_t at = to->count;
    UNROLLED
    for (int i = 0; i < 3; i++) {
        istore(to->x[i] + at, compress(lanes, iload(from->x[i] + first)));
        istore(to->y[i] + at, compress(lanes, iload(from->y[i] + first)));
        istore(to->depth[i] + at, compress(lanes, iload(from->depth[i] + first)));
    }
    istore(to->id + at, compress(lanes, iload(from->id + first)));
    istore(to->bounds + at, compress(lanes, iload(from->bounds + first)));
    to->count = at + (uint32_t)__builtin_popcount(lanes);
}

/* Few triangles of a cluster meet the plane. Those stay in the queue, those that are whole go to
 * another, and the rest are dropped. */
INLINE void section_sort_queue(const struct tile_section *section, struct triangle_queue *queue,
                               struct triangle_queue *whole)
{
    const uint32_t count = queue->count;
    queue->count = whole->count = 0;
    for (uint32_t first = 0; first < count; first += LANES) {
        uint32_t any_kept = 0, all_kept = first_lanes(count - first);
        UNROLLED
        for (int i = 0; i < 3; i++) {
            const vf side = section->per_subpixel[0] * to_float(iload(queue->x[i] + first)) +
                            section->per_subpixel[1] * to_float(iload(queue->y[i] + first)) +
                            (section->deeper * vload(queue->depth[i] + first) + section->corner);
            const uint32_t kept = mask_bits(not_negative((vi)side));
            any_kept |= kept;
            all_kept &= kept;
        }
        queue_append(whole, queue, first, all_kept);
        queue_append(queue, queue, first, any_kept & ~all_kept & first_lanes(count - first));
    }
}
