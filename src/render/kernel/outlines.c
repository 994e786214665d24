/* Finds, from a tile's samples, where adaptive shading must not trust its lattice. An outline may
 * be that of a wire. Where detail is expected, a crease may be a thin chamfer. */
#include "render/kernel/tile.h"

/* A change of depth within a block, in widths of a pixel, that is taken for an outline. */
static const float OUTLINE_DEPTH = 16;

/* The samples that lie on one surface with some sample: of its program, and near its depth. */
struct surface_range {
    struct id_range ids;
    float low, high;
};

INLINE struct surface_range surface_around(const struct tile *tile, int32_t id, float depth)
{
    const struct lens *lens = &tile->pass->lens;
    const float step = OUTLINE_DEPTH * lens->ray_step[0] *
                       (lens->perspective ? depth : (float)lens->view_to_clip[2][2]);
    return (struct surface_range){ id ? worklist_program_ids(&tile->worker->worklist, id)
                                      : (struct id_range){ 0, 1 },
                                   depth - step, depth + step };
}

/* Whether a block has more than one surface, or with `creases` more than one primitive. */
INLINE bool has_edge(const struct tile *tile, const struct sample_block *block, bool creases)
{
    const int32_t id = block->id[0][0];
    struct surface_range range = surface_around(tile, id, block->depth[0][0]);
    if (creases)
        range.ids = (struct id_range){ id, 1 };
    uint32_t within = ALL_LANES;
    UNROLLED
    for (int part = 0; part < PARTS; part++)
        within &= mask_bits(uless(block->id[part] - range.ids.first, isplat(range.ids.count)) &
                            (mask) ~(vless(block->depth[part], splat(range.low)) |
                                     vless(splat(range.high), block->depth[part])));
    return within != ALL_LANES;
}

/* A bit for each of a patch's quads of pixels that has an edge, row by row. */
INLINE uint32_t find_edges(const struct tile *tile, const struct sample_block *blocks, bool creases)
{
    const struct sample_grid *grid = &tile->pass->grid;
    if (grid->samples == 1)
        return has_edge(tile, blocks, creases) ? 15 : 0;
    if (patch_is_whole(blocks, 4))
        return 0;
    uint32_t edges = 0;
    UNROLLED
    for (int i = 0; i < 4; i++)
        edges |= (uint32_t)has_edge(tile, &blocks[i / 2 * grid->pitch + i % 2], creases) << i;
    return edges;
}

void outlines_find(struct forced_cells *cells, struct tile *tile, struct tile_history *history)
{
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    for (int32_t y = patches.y0; y < patches.y1; y++) {
        const uint32_t creases = tile->pass->rate.keeps_creases ? history->expected[y] : 0;
        uint32_t outlines = 0, upper = 0, lower = 0;
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            const int32_t first = patch_block(&tile->pass->grid, x, y), bit = x - patches.x0;
            uint32_t edges = find_edges(tile, tile->blocks + first, creases >> x & 1);
            for (uint32_t i = 0; i < tile->layers.counts[y * PATCHES_ACROSS + x]; i++)
                edges |= find_edges(tile, layer_blocks(tile, i) + first, creases >> x & 1);
            outlines |= (uint32_t)(edges != 0) << x;
            upper |= (edges & 3) << 2 * bit;
            lower |= edges >> 2 << 2 * bit;
        }
        const ptrdiff_t row = y - patches.y0;
        history->outlines[y] |= (patch_bits)outlines;
        cells->patches[row] = (history->expected[y] | outlines) >> patches.x0;
        cells->quads[2 * row] = upper;
        cells->quads[2 * row + 1] = lower;
    }
}
