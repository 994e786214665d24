/* A cluster of points onto the tile. Each is an upright square of one depth, so it needs no edge
 * functions: a sample is inside if its column and its row are, the first of each included.
 *
 * The points are projected a vector at a time, and those that touch the tile are listed. Most
 * squares lie within two or three blocks each way, and a loop without branches fills all those. */
#include "render/kernel/points.h"

enum { SQUARE_CAPACITY = CLUSTER_POINTS + LANES };

/* In subpixels from the corner of its first block. */
struct square_list {
    _Alignas(CACHE_LINE_BYTES) int32_t left[SQUARE_CAPACITY], top[SQUARE_CAPACITY];
    int32_t side[SQUARE_CAPACITY], block[SQUARE_CAPACITY];
    int32_t further[SQUARE_CAPACITY]; /* blocks after the first: across | down << 16 */
    int32_t id[SQUARE_CAPACITY];
    float depth[SQUARE_CAPACITY];
    uint32_t count;
    uint32_t past_two, past_three; /* not 0 if a square spans more blocks than that */
};

/* Along one axis, the blocks from `low` to `high` in which a square may cover a sample. */
struct block_span {
    vi first, further; /* the second is negative if there are none */
    vi start;          /* of the square, from the first's edge */
};

INLINE struct block_span find_span(const struct sample_grid *grid, vi start, vi side, int32_t low,
                                   int32_t high)
{
    const int32_t shift = SUBPIXEL_BITS + grid->block_shift;
    const vi first = imax((start + (SUBPIXELS - 1 - grid->last)) >> shift, isplat(low));
    const vi last = imin((start + side - (1 + grid->first)) >> shift, isplat(high - 1));
    /* There is always a second block, so that a small square can fill two without asking. */
    const vi held = imin(first, isplat(high - 2));
    return (struct block_span){ held, iselect(iless(last, first), isplat(-1), last - held),
                                start - (held << shift) };
}

/* `blocks` are those that may be drawn into. */
INLINE void list_squares(struct square_list *restrict list, const struct point_setup *setup,
                         const struct sample_grid *grid, struct rect blocks, uint32_t first)
{
    const struct screen_points points = points_project(setup, first);
    const vi half = round_to_int(points.half_side), side = half + half;
    const struct block_span across = find_span(grid, points.x - half, side, blocks.x0, blocks.x1);
    const struct block_span down = find_span(grid, points.y - half, side, blocks.y0, blocks.y1);
    const vi further = across.further | down.further << 16;
    const uint32_t lanes = points.lanes & mask_bits(not_negative(further)), at = list->count;
    if (!lanes)
        return;
    istore(list->left + at, compress(lanes, across.start));
    istore(list->top + at, compress(lanes, down.start));
    istore(list->side + at, compress(lanes, side));
    istore(list->block + at, compress(lanes, down.first * grid->pitch + across.first));
    istore(list->further + at, compress(lanes, further));
    istore(list->id + at, compress(lanes, lane_numbers() + (setup->first_id + (int32_t)first)));
    istore(list->depth + at, compress(lanes, (vi)points.depth));
    list->count = at + (uint32_t)__builtin_popcount(lanes);
    const vi longer = imax(across.further, down.further);
    list->past_two |= lanes & mask_bits(iless(isplat(1), longer));
    list->past_three |= lanes & mask_bits(iless(isplat(2), longer));
}

/* The samples of a block, in subpixels from its corner. */
struct block_samples {
    vi x[PARTS], y[PARTS];
    int32_t side;
};

INLINE struct block_samples samples_of(const struct sample_grid *grid)
{
    struct block_samples samples = { .side = SUBPIXELS << grid->block_shift };
    UNROLLED
    for (ptrdiff_t part = 0; part < PARTS; part++) {
        const vi sixteenths = iload(grid->sixteenths + part * LANES);
        samples.x[part] = (sixteenths & 0xffff) * (SUBPIXELS / 16);
        samples.y[part] = (sixteenths >> 16) * (SUBPIXELS / 16);
    }
    return samples;
}

/* Fills so many blocks each way for every square. Beyond two, the last may lie just outside the
 * covered area, where nothing is read. */
INLINE void fill_small(struct tile *tile, const struct square_list *restrict list, int span)
{
    const struct block_samples samples = samples_of(&tile->pass->grid);
    const ptrdiff_t pitch = tile->pass->grid.pitch;
    for (size_t i = 0, count = list->count; i < count; i++) {
        struct sample_block *blocks = &tile->blocks[list->block[i]];
        const vi side = isplat(list->side[i]), id = isplat(list->id[i]);
        const vf depth = splat(list->depth[i]);
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            const vi x = samples.x[part] - list->left[i], y = samples.y[part] - list->top[i];
            UNROLLED
            for (int row = 0; row < span; row++) {
                const vf in_row = only_where(uless(y + row * samples.side, side), depth);
                UNROLLED
                for (int column = 0; column < span; column++)
                    block_keep_nearer(&blocks[row * pitch + column], part,
                                      only_where(uless(x + column * samples.side, side), in_row),
                                      id);
            }
        }
    }
}

/* `offered` is 0 in the samples that are not covered. */
INLINE void fill_part(struct tile *tile, struct sample_block *block, int part, vf offered, vi id,
                      bool opaque)
{
    const mask inside = vless(splat(0), offered);
    if (opaque) {
        block_keep_nearer(block, part, offered, id);
    } else if (tile->sink == SINK_OVERDRAW) {
        store_where(&block->id[part], inside, block->id[part] + 1);
    } else {
        const mask shows = inside & (mask)~vless(offered, block->depth[part]);
        if (mask_bits(shows))
            layers_insert(tile, (int32_t)(block - tile->blocks), part, only_where(shows, offered),
                          id);
    }
}

INLINE void fill_any(struct tile *tile, const struct square_list *restrict list, bool opaque)
{
    const struct block_samples samples = samples_of(&tile->pass->grid);
    for (size_t i = 0; i < list->count; i++) {
        const vi side = isplat(list->side[i]), id = isplat(list->id[i]);
        const int32_t across = list->further[i] & 0xffff, down = list->further[i] >> 16;
        const int32_t left = list->left[i], top = list->top[i];
        const vf depth = splat(list->depth[i]);
        struct sample_block *blocks = &tile->blocks[list->block[i]];
        for (int32_t row = 0; row <= down; row++, blocks += tile->pass->grid.pitch) {
            UNROLLED
            for (int part = 0; part < PARTS; part++) {
                const vi y = samples.y[part] + (row * samples.side - top);
                const vf in_row = only_where(uless(y, side), depth);
                vi x = samples.x[part] - left;
                for (int32_t column = 0; column <= across; column++, x += samples.side)
                    fill_part(tile, blocks + column, part, only_where(uless(x, side), in_row), id,
                              opaque);
            }
        }
    }
}

void points_raster(struct tile *tile, const struct binned_cluster *binned, struct rect area)
{
    if (tile->sink == SINK_OPAQUE && pass_has_eye_dome(tile->pass, binned->program)) {
        eye_dome_raster(tile, binned, area);
        return;
    }
    const struct sample_grid *grid = &tile->pass->grid;
    const struct rect blocks = rect_in_blocks(tile->covered, grid->block_shift);
    const struct point_setup setup = points_begin(tile, binned);
    struct square_list list;
    list.count = list.past_two = list.past_three = 0;
    for (uint32_t first = 0; first < setup.count; first += LANES)
        list_squares(&list, &setup, grid, blocks, first);
    points_prefetch_next(tile);
    if (tile->sink != SINK_OPAQUE)
        fill_any(tile, &list, false);
    else if (!list.past_two)
        fill_small(tile, &list, 2);
    else if (!list.past_three && grid->samples < MAX_SAMPLES) /* which leaves a spare row */
        fill_small(tile, &list, 3);
    else
        fill_any(tile, &list, true);
}
