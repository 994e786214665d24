/* Takes the nearest glass, and all that is clear and in front of it, out of a tile, which leaves
 * what is seen through that glass. Glass further back stays, and is blended without refraction. */
#include "render/kernel/tile.h"

static const struct material *material_of(const struct tile *tile, uint32_t program)
{
    return &tile->pass->scene->materials.items[program / PROGRAM_VARIANTS];
}

static const struct binned_cluster *cluster_of_key(const struct tile *tile, uint64_t key)
{
    return &tile->pass->binned.items[(uint32_t)key];
}

/* Whether the layers are all of one solid piece of glass, so that peeling would leave none. */
static bool has_lone_glass(const struct tile *tile)
{
    const struct worklist *list = &tile->worker->worklist;
    const struct binned_cluster *first = cluster_of_key(tile, list->keys.items[list->opaque_count]);
    const struct material *material = material_of(tile, first->program);
    bool alone = material_refracts(material) && !material->double_sided;
    for (size_t i = list->opaque_count; alone && i < list->keys.count; i++)
        alone = cluster_of_key(tile, list->keys.items[i])->draw == first->draw;
    return alone;
}

void peel_clusters(struct tile *tile)
{
    struct worklist *list = &tile->worker->worklist;
    worklist_layer_glass(list, tile->pass);
    if (tile->shader.plate == PLATE_BEHIND_GLASS && list->opaque_count < list->keys.count &&
        has_lone_glass(tile))
        list->keys.count = list->opaque_count;
}

/* 0 for what is not glass, and -1 for a double-sided sheet. A solid piece has a positive number of
 * its own, since its material stands for all of it, far walls included. */
static int32_t piece_of(const struct tile *tile, int32_t id)
{
    const struct worklist *list = &tile->worker->worklist;
    const struct tile_cluster *cluster = &list->clusters.items[id >> PRIMITIVE_BITS];
    const struct material *material = material_of(tile, list->slots.items[cluster->slot].program);
    if (!material_refracts(material))
        return 0;
    return material->double_sided ? -1
                                  : (int32_t)(cluster->instance - tile->pass->instances.items) + 1;
}

/* One turn for each distinct cluster. */
INLINE vi pieces_of(const struct tile *tile, vi ids)
{
    vi pieces = { 0 };
    for (uint32_t left = mask_bits(iless(isplat(0), ids)); left;) {
        const int32_t id = compress(left, ids)[0];
        const mask same = iequal(ids >> PRIMITIVE_BITS, isplat(id >> PRIMITIVE_BITS));
        pieces = iselect(same, isplat(piece_of(tile, id)), pieces);
        left &= ~mask_bits(same);
    }
    return pieces;
}

static void peel_samples(struct tile *tile, int32_t block, int part, uint32_t layers)
{
    const vi none = { 0 };
    vi nearest = none, peeled = none; /* that glass's piece, and the number of layers down to it */
    for (uint32_t layer = 0; layer < layers; layer++) {
        vi *ids = &layer_blocks(tile, layer)[block].id[part];
        const vi pieces = pieces_of(tile, *ids);
        const mask is_first = iequal(nearest, none) & (mask)~iequal(pieces, none);
        nearest = iselect(is_first, pieces, nearest);
        peeled = iselect(is_first, isplat((int32_t)layer + 1), peeled);
        *ids = iselect(iequal(pieces, nearest) & iless(none, pieces), none, *ids);
    }
    for (uint32_t layer = 0; layer < layers; layer++) {
        vi *ids = &layer_blocks(tile, layer)[block].id[part];
        *ids = iselect(iless(isplat((int32_t)layer), peeled), none, *ids);
    }
}

void peel_layers(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect blocks = rect_in_blocks(tile->covered, grid->block_shift);
    const int32_t shift = 2 - grid->block_shift;
    for (int32_t y = blocks.y0; y < blocks.y1; y++)
        for (int32_t x = blocks.x0; x < blocks.x1; x++)
            for (int part = 0; part < PARTS; part++)
                peel_samples(tile, y * grid->pitch + x, part,
                             tile->layers.counts[(y >> shift) * PATCHES_ACROSS + (x >> shift)]);
}
