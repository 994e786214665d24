/* Tests against the depth that a tile holds so far. Nothing is carried over from other frames,
 * and only what could not win a sample is dropped, so the picture never changes.
 *
 * Cells keep a lower bound of their depth. It is brought up to date only when a test needs it. */
#include "render/kernel/tile.h"

enum { FEW_BLOCKS = 64 }; /* quicker to look at than the cells around them */

static uint64_t cells_not_hiding(const struct tile *tile, struct rect area, float nearest)
{
    uint64_t hiding = 0;
    UNROLLED
    for (int i = 0; i < CELLS_ACROSS * CELLS_ACROSS; i += LANES)
        hiding |= (uint64_t)mask_bits(vless(splat(nearest), vload(tile->farthest + i))) << i;
    return cells_of(area) & ~hiding;
}

bool occlusion_cells_hide(const struct tile *tile, struct rect area, float nearest)
{
    return !cells_not_hiding(tile, area, nearest);
}

INLINE vf farthest_in_row(const struct sample_block *blocks, int32_t count, vf farthest)
{
    for (int32_t i = 0; i < count; i++) {
        UNROLLED
        for (int part = 0; part < PARTS; part++)
            farthest = vmin(farthest, blocks[i].depth[part]);
    }
    return farthest;
}

static float refresh_cell(struct tile *tile, int cell)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const int32_t side = CELL_SIDE >> grid->block_shift;
    const struct sample_block *row =
        &tile->blocks[(ptrdiff_t)(cell / CELLS_ACROSS * grid->pitch + cell % CELLS_ACROSS) * side];
    vf farthest = row->depth[0];
    for (int32_t y = 0; y < side; y++, row += grid->pitch)
        farthest = farthest_in_row(row, side, farthest);
    return tile->farthest[cell] = least_lane(farthest);
}

static bool blocks_hide(const struct tile *tile, struct rect blocks, float nearest)
{
    const int32_t pitch = tile->pass->grid.pitch;
    const struct sample_block *row = &tile->blocks[blocks.y0 * pitch + blocks.x0];
    for (int32_t y = blocks.y0; y < blocks.y1; y++, row += pitch) {
        const vf farthest = farthest_in_row(row, blocks.x1 - blocks.x0, row->depth[0]);
        if (mask_bits(vless(splat(nearest), farthest)) != ALL_LANES)
            return false;
    }
    return true;
}

bool occlusion_hides(struct tile *tile, struct rect area, float nearest)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect blocks = rect_in_blocks(area, grid->block_shift);
    if ((blocks.x1 - blocks.x0) * (blocks.y1 - blocks.y0) <= FEW_BLOCKS)
        return blocks_hide(tile, blocks, nearest);

    for (uint64_t open = cells_not_hiding(tile, area, nearest); open; open &= open - 1) {
        const int cell = __builtin_ctzll(open);
        if (refresh_cell(tile, cell) > nearest)
            continue;
        const int32_t x = cell % CELLS_ACROSS * CELL_SIDE, y = cell / CELLS_ACROSS * CELL_SIDE;
        const struct rect part =
            rect_intersect(area, (struct rect){ x, y, x + CELL_SIDE, y + CELL_SIDE });
        if (!blocks_hide(tile, rect_in_blocks(part, grid->block_shift), nearest))
            return false;
    }
    return true;
}
