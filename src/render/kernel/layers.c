/* Transparency, by Carpenter's A-buffer: each sample keeps its blended and cut-out fragments sorted
 * by depth, so surfaces may intersect or overlap in cycles. They are shaded front to back, each
 * weighted by what those before it let through, and last the opaque surface behind them. */
#include "render/kernel/tile.h"

/* Below this a sample casts a shadow. */
static const float SHADOW_TRANSMITTANCE = 0.5f;

void layers_begin(struct tile *tile)
{
    struct layers *layers = &tile->layers;
    const int32_t samples = tile->pass->grid.samples;
    const struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t i = (y * PATCHES_ACROSS + patches.x0) * PARTS * samples;
             i < (y * PATCHES_ACROSS + patches.x1) * PARTS * samples; i++)
            layers->transmittance[i] = splat(1);
}

static void add_layer(struct tile *tile, int32_t x, int32_t y)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const int32_t shift = 2 - grid->block_shift;
    uint8_t *count = &tile->layers.counts[y * PATCHES_ACROSS + x];
    struct sample_block *first = layer_blocks(tile, (*count)++) + patch_block(grid, x, y);
    /* Row by row it would become a string instruction, which is slow for so little. */
    for (int32_t i = 0; i < grid->samples; i++) {
        struct sample_block *block = &first[(i >> shift) * grid->pitch + (i & ((1 << shift) - 1))];
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            block->depth[part] = splat(0);
            block->id[part] = isplat(0);
        }
    }
    tile->layers.deepest = MAX(tile->layers.deepest, *count);
}

void layers_insert(struct tile *tile, int32_t block, int part, vf depth, vi id)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const int32_t shift = 2 - grid->block_shift;
    const int32_t x = (block % grid->pitch) >> shift, y = (block / grid->pitch) >> shift;
    const bool sorted = tile->sink == SINK_SORTED_LAYERS;
    if (!sorted)
        depth = only_where(vless(depth, tile->layers.limits[block][part]), depth);

    for (uint32_t layer = 0; mask_bits(vless(splat(0), depth)); layer++) {
        if (layer == MAX_LAYERS && sorted) {
            tile->layers.overflowed = true;
            return;
        }
        if (layer == MAX_LAYERS) {
            layers_shade(tile);
            layer = 0;
        }
        if (layer == tile->layers.counts[y * PATCHES_ACROSS + x])
            add_layer(tile, x, y);
        struct sample_block *held = layer_blocks(tile, layer) + block;
        const vf held_depth = held->depth[part];
        const vi held_id = held->id[part];
        mask takes = vless(held_depth, depth);
        if (!sorted)
            takes &= iequal(held_id, isplat(0));
        held->depth[part] = vselect(takes, depth, held_depth);
        held->id[part] = iselect(takes, id, held_id);
        depth = vselect(takes, held_depth, depth);
        id = iselect(takes, held_id, id);
    }
}

void layers_keep_limits(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct sample_block *last = layer_blocks(tile, MAX_LAYERS - 1);
    const struct rect blocks = rect_in_blocks(tile->covered, grid->block_shift);
    const int32_t shift = 2 - grid->block_shift;
    for (int32_t y = blocks.y0; y < blocks.y1; y++)
        for (int32_t x = blocks.x0; x < blocks.x1; x++) {
            const bool full =
                tile->layers.counts[(y >> shift) * PATCHES_ACROSS + (x >> shift)] == MAX_LAYERS;
            for (int part = 0; part < PARTS; part++)
                tile->layers.limits[y * grid->pitch + x][part] =
                    full ? last[y * grid->pitch + x].depth[part] : splat(0);
        }
}

/* Shadow maps have one sample, so a patch is a block. */
static void cast_shadows(struct tile *tile, const struct sample_block *blocks, uint32_t layer)
{
    for (int32_t patch = 0; patch < TILE_PATCHES; patch++) {
        if (tile->layers.counts[patch] <= layer)
            continue;
        const int32_t block =
            patch_block(&tile->pass->grid, patch % PATCHES_ACROSS, patch / PATCHES_ACROSS);
        for (int part = 0; part < PARTS; part++) {
            const mask dark = vless(tile->layers.transmittance[patch * PARTS + part],
                                    splat(SHADOW_TRANSMITTANCE));
            vf *depth = &tile->blocks[block].depth[part];
            *depth = vmax(only_where(dark, blocks[block].depth[part]), *depth);
        }
    }
}

void layers_shade(struct tile *tile)
{
    for (uint32_t layer = 0; layer < tile->layers.deepest; layer++) {
        fragments_shade_layer(tile, NULL, layer);
        if (tile->pass->depth_only)
            cast_shadows(tile, layer_blocks(tile, layer), layer);
    }
    layers_empty(tile);
}

void layers_empty(struct tile *tile)
{
    if (tile->layers.deepest)
        memset(tile->layers.counts, 0, sizeof tile->layers.counts);
    tile->layers.deepest = 0;
}

void layers_shade_list(struct tile *tile, const struct pixel_list *list)
{
    const uint32_t vectors = DIVIDE_UP(list->count, LANES), layers = tile->layers.deepest;
    memset(tile->sums, 0, vectors * sizeof *tile->sums);
    for (uint32_t i = 0; layers && i < vectors * (uint32_t)tile->pass->grid.samples; i++)
        tile->layers.transmittance[i] = splat(1);
    for (uint32_t layer = 0; layer < layers; layer++)
        fragments_shade_layer(tile, list, layer);
    fragments_shade_opaque(tile, list, layers > 0);
}
