/* A cluster of points onto the tile. Each is an upright square of one depth, so it needs no edge
 * functions: a sample is inside if its column and its row are, the first of each included.
 *
 * The points are projected a vector at a time, and those that touch the tile are listed. Most
 * squares lie within two blocks each way, and one loop without branches fills those four. */
#include "render/kernel/tile.h"

enum { SQUARE_CAPACITY = CLUSTER_POINTS + LANES };

/* In subpixels from the corner of its first block. */
struct square_list {
    _Alignas(CACHE_LINE_BYTES) int32_t left[SQUARE_CAPACITY], top[SQUARE_CAPACITY];
    int32_t side[SQUARE_CAPACITY], block[SQUARE_CAPACITY];
    int32_t further[SQUARE_CAPACITY]; /* blocks after the first: across | down << 16 */
    int32_t id[SQUARE_CAPACITY];
    float depth[SQUARE_CAPACITY];
    uint32_t count;
    bool has_large;
};

struct point_setup {
    const struct tile *tile;
    const struct binned_cluster *binned;
    const struct instance *instance;
    struct block_window window;
    int32_t center[2]; /* the viewport's, in subpixels from the tile's corner */
    int32_t first_id;
    float growth; /* half a square's side in subpixels, times w */
    float cut[4]; /* as pass_find_cut gives it */
};

typedef int16_t point_steps __attribute__((vector_size(LANES * sizeof(int16_t))));

INLINE vf load_coordinate(const struct point_cluster *cluster, int axis, uint32_t first)
{
    point_steps steps;
    memcpy(&steps, cluster->steps[axis] + first, sizeof steps);
    return to_float(__builtin_convertvector(steps, vi)) * cluster->step[axis] +
           cluster->center[axis];
}

INLINE v3 load_positions(const struct binned_cluster *binned, uint32_t first)
{
    if (!(binned->program & PROGRAM_PACKED))
        return xyz(load_interleaved((const float(*)[4])(binned->vertices + first)));
    return (v3){ load_coordinate(binned->points, 0, first),
                 load_coordinate(binned->points, 1, first),
                 load_coordinate(binned->points, 2, first) };
}

/* Along one axis, the blocks of the window in which a square may cover a sample. */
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

/* Whatever the cluster's bytes are, a square that is listed lies within the window. */
INLINE void list_squares(struct square_list *restrict list, const struct point_setup *setup,
                         uint32_t first, uint32_t lanes)
{
    const struct instance *instance = setup->instance;
    const struct pass *pass = setup->tile->pass;
    const struct rect blocks = setup->window.blocks;
    const v3 position = load_positions(setup->binned, first);
    const vf scale = 1 / row_times_point(instance->to_clip[3], position);
    const vf x = row_times_point(instance->to_clip[0], position) * scale;
    const vf y = row_times_point(instance->to_clip[1], position) * scale;
    const vf depth = row_times_point(instance->to_clip[2], position) * scale;
    const vi half = round_to_int(
        at_most(at_least(setup->growth * scale, instance->half_width), instance->widest));
    const vi side = half + half;
    const struct block_span across = find_span(
        &pass->grid, round_to_int(x) + setup->center[0] - half, side, blocks.x0, blocks.x1);
    const struct block_span down = find_span(&pass->grid, round_to_int(y) + setup->center[1] - half,
                                             side, blocks.y0, blocks.y1);
    const vi further = across.further | down.further << 16;
    lanes &= mask_bits(vless(splat(pass->lens.far_depth), depth) & vless(depth, splat(1)) &
                       vless(vabs(x) + vabs(y), splat(2 * GUARD_BAND * SUBPIXELS)) &
                       not_negative(further));
    if (setup->binned->is_cut)
        lanes &= ~mask_bits(vless(splat(0), row_times_point(setup->cut, position)));
    const uint32_t at = list->count;
    istore(list->left + at, compress(lanes, across.start));
    istore(list->top + at, compress(lanes, down.start));
    istore(list->side + at, compress(lanes, side));
    istore(list->block + at, compress(lanes, down.first * setup->window.pitch + across.first));
    istore(list->further + at, compress(lanes, further));
    istore(list->id + at, compress(lanes, lane_numbers() + (setup->first_id + (int32_t)first)));
    istore(list->depth + at, compress(lanes, (vi)at_most(depth, setup->binned->nearest)));
    list->count = at + (uint32_t)__builtin_popcount(lanes);
    list->has_large |= (lanes & ~mask_bits(iequal(further & ~0x10001, isplat(0)))) != 0;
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

static void fill_small(const struct square_list *restrict list, const struct block_window *window,
                       const struct sample_grid *grid)
{
    const struct block_samples samples = samples_of(grid);
    struct sample_block *const origin = window->origin;
    const ptrdiff_t pitch = window->pitch;
    for (size_t i = 0, count = list->count; i < count; i++) {
        struct sample_block *blocks = origin + list->block[i];
        const vi side = isplat(list->side[i]), id = isplat(list->id[i]);
        const vf depth = splat(list->depth[i]);
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            const vi x = samples.x[part] - list->left[i], y = samples.y[part] - list->top[i];
            const mask left = uless(x, side), right = uless(x + samples.side, side);
            const vf upper = only_where(uless(y, side), depth);
            const vf lower = only_where(uless(y + samples.side, side), depth);
            block_keep_nearer(blocks, part, only_where(left, upper), id);
            block_keep_nearer(blocks + 1, part, only_where(right, upper), id);
            block_keep_nearer(blocks + pitch, part, only_where(left, lower), id);
            block_keep_nearer(blocks + pitch + 1, part, only_where(right, lower), id);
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

INLINE void fill_any(struct tile *tile, const struct square_list *restrict list,
                     struct block_window window, bool opaque)
{
    const struct block_samples samples = samples_of(&tile->pass->grid);
    for (size_t i = 0; i < list->count; i++) {
        const vi side = isplat(list->side[i]), id = isplat(list->id[i]);
        const int32_t across = list->further[i] & 0xffff, down = list->further[i] >> 16;
        const int32_t left = list->left[i], top = list->top[i];
        const vf depth = splat(list->depth[i]);
        struct sample_block *blocks = window.origin + list->block[i];
        for (int32_t row = 0; row <= down; row++, blocks += window.pitch) {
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

static struct block_window tile_window(struct tile *tile)
{
    const struct sample_grid *grid = &tile->pass->grid;
    return (struct block_window){ tile->blocks, grid->pitch,
                                  rect_in_blocks(tile->covered, grid->block_shift) };
}

void points_raster(struct tile *tile, const struct binned_cluster *binned, struct rect area)
{
    const struct pass *pass = tile->pass;
    const bool is_domed = tile->sink == SINK_OPAQUE && pass_has_eye_dome(pass, binned->program);
    if (is_domed && !eye_dome_admits(tile, area, binned->nearest))
        return;
    const struct rect viewport = pass->lens.viewport;
    const struct instance *instance = &pass->instances.items[binned->draw];
    const bool is_packed = binned->program & PROGRAM_PACKED;
    struct point_setup setup = {
        .tile = tile,
        .binned = binned,
        .instance = instance,
        .window = is_domed ? tile->eye_dome.window : tile_window(tile),
        .center = { (viewport.x0 + viewport.x1 - 2 * tile->x) * (SUBPIXELS / 2),
                    (viewport.y0 + viewport.y1 - 2 * tile->y) * (SUBPIXELS / 2) },
        .first_id = worklist_number(&tile->worker->worklist, pass, binned),
        .growth = is_packed ? binned->points->gap * instance->growth : 0,
    };
    if (binned->is_cut)
        pass_find_cut(pass, &pass->scene->draws.items[binned->draw], setup.cut);
    const uint32_t count =
        is_packed ? point_cluster_count(binned->points) : binned->cluster->vertex_count;
    struct square_list list;
    list.count = 0;
    list.has_large = false;
    for (uint32_t first = 0; first < count; first += LANES)
        list_squares(&list, &setup, first, first_lanes(count - first));
    if (tile->sink != SINK_OPAQUE)
        fill_any(tile, &list, setup.window, false);
    else if (list.has_large)
        fill_any(tile, &list, setup.window, true);
    else
        fill_small(&list, &setup.window, &pass->grid);
}
