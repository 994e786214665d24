/* Triangles to the depth and id of samples, by Pineda's edge functions and a z-buffer.
 *
 * An edge from p to q has the function a (x - p.x) + b (y - p.y) with a = p.y - q.y and
 * b = q.x - p.x, less 1 unless it is a top or left edge; a sample is inside where all three are at
 * least 0. Samples lie on a coarser grid than vertices, so the low bits can be dropped, rounding
 * down, without changing a sign.
 *
 * Loops over a small triangle's blocks would spend their time on mispredicted branches. So the
 * blocks that a triangle touches are found a vector at a time and listed, and one long loop then
 * fills the list. Small triangles take a lane each; a large one spreads its blocks over the lanes.
 */
#include "render/kernel/section.h"

enum {
    SMALL_BLOCKS = 40, /* in the bounds of a small triangle */
    HIT_BATCH = 256,   /* blocks listed before they are filled */
    HIT_CAPACITY = HIT_BATCH + (SMALL_BLOCKS + 1) * LANES,
    TRIANGLE_SHIFT = 16,
};

/* Blocks to fill, with the edge functions and the depth at their corners. */
struct block_hits {
    _Alignas(CACHE_LINE_BYTES) int32_t edges[3][HIT_CAPACITY];
    float depth[HIT_CAPACITY];
    int32_t block[HIT_CAPACITY]; /* small triangles add their index << TRIANGLE_SHIFT */
};

INLINE uint32_t add_hits(struct block_hits *hits, uint32_t count, uint32_t lanes, const vi edges[3],
                         vf depth, vi block)
{
    UNROLLED
    for (int i = 0; i < 3; i++)
        istore(hits->edges[i] + count, compress(lanes, edges[i]));
    istore(hits->depth + count, compress(lanes, (vi)depth));
    istore(hits->block + count, compress(lanes, block));
    return count + (uint32_t)__builtin_popcount(lanes);
}

/* What is the same for a whole queue, and known to each copy of the loops. */
struct fill_mode {
    bool opaque;
    const struct tile_section *section; /* may be NULL */
};

/* `edges` is negative in the lanes that are outside. A section is one more edge. */
INLINE void fill(struct tile *tile, int32_t index, int part, vi edges, vf depth, vi id,
                 struct fill_mode mode)
{
    if (mode.section)
        edges |= (vi)section_side(mode.section, index, part, depth);
    struct sample_block *block = &tile->blocks[index];
    const mask inside = not_negative(edges);
    if (mode.opaque) {
        block_keep_nearer(block, part, unless_negative(edges, depth), id);
    } else if (tile->sink == SINK_OVERDRAW) {
        store_where(&block->id[part], inside, block->id[part] + 1);
    } else {
        const mask shows = inside & (mask)~vless(depth, block->depth[part]);
        if (mask_bits(shows))
            layers_insert(tile, index, part, only_where(shows, depth), id);
    }
}

/* The queue's small triangles; the edge functions count sixteenths of a pixel. */
struct small_triangles {
    _Alignas(CACHE_LINE_BYTES) int32_t slopes[3][QUEUE_LENGTH]; /* a | b << 16 */
    float depth_dx[QUEUE_LENGTH], depth_dy[QUEUE_LENGTH];
    uint32_t hit_count;
};

INLINE void fill_small(struct tile *tile, struct small_triangles *triangles,
                       const struct block_hits *hits, struct fill_mode mode)
{
    const struct sample_grid *grid = &tile->pass->grid;
    const vf nearest = splat(tile->queue.nearest);
    vi sixteenths[PARTS];
    vf x[PARTS], y[PARTS];
    memcpy(sixteenths, grid->sixteenths, sizeof sixteenths);
    memcpy(x, grid->x, sizeof x);
    memcpy(y, grid->y, sizeof y);
    const size_t count = triangles->hit_count;
    for (size_t hit = 0; hit < count; hit++) {
        const uint32_t index = (uint32_t)hits->block[hit] >> TRIANGLE_SHIFT;
        const int32_t block = hits->block[hit] & ((1 << TRIANGLE_SHIFT) - 1);
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            vi edges = { 0 };
            UNROLLED
            for (int i = 0; i < 3; i++)
                edges |= dot_halves(isplat(triangles->slopes[i][index]), sixteenths[part]) +
                         hits->edges[i][hit];
            const vf depth = triangles->depth_dx[index] * x[part] +
                             (triangles->depth_dy[index] * y[part] + hits->depth[hit]);
            fill(tile, block, part, edges, vmin(depth, nearest), isplat(tile->queue.id[index]),
                 mode);
        }
    }
    triangles->hit_count = 0;
}

/* Steps through the blocks of each lane's bounds, row by row. */
struct block_walk {
    vi edges[3], reach[3]; /* at the block's corner, and the most that a sample adds */
    vi across[3], down[3]; /* to the next block, and to the start of the next row */
    vi last_column, last_row, block, block_down;
    vf depth, depth_across, depth_down;
};

INLINE uint32_t list_small_hits(struct block_walk *walk, uint32_t lanes, struct block_hits *hits,
                                uint32_t count)
{
    vi column = { 0 }, row = { 0 };
    do {
        const vi best = (walk->edges[0] + walk->reach[0]) | (walk->edges[1] + walk->reach[1]) |
                        (walk->edges[2] + walk->reach[2]);
        const vf depth = walk->depth_across * to_float(column) +
                         (walk->depth_down * to_float(row) + walk->depth);
        count = add_hits(hits, count, lanes & mask_bits(not_negative(best)), walk->edges, depth,
                         walk->block);
        const mask wraps = iequal(column, walk->last_column);
        lanes &= ~mask_bits(wraps & iequal(row, walk->last_row));
        column = iselect(wraps, isplat(0), column + 1);
        row = iselect(wraps, row + 1, row);
        walk->block += iselect(wraps, walk->block_down, isplat(1));
        UNROLLED
        for (int i = 0; i < 3; i++)
            walk->edges[i] += iselect(wraps, walk->down[i], walk->across[i]);
    } while (lanes);
    return count;
}

/* Returns the lanes that are too large for it. */
static uint32_t list_small(const struct tile *tile, uint32_t first,
                           struct small_triangles *triangles, struct block_hits *hits)
{
    const struct triangle_queue *queue = &tile->queue;
    const struct sample_grid *grid = &tile->pass->grid;
    const int32_t shift = grid->block_shift, side = 16 << shift;
    const vi bounds = iload(queue->bounds + first);
    const vi left = (bounds & 255) >> shift, top = (bounds >> 8 & 255) >> shift;
    struct block_walk walk = { .last_column = ((bounds >> 16 & 255) >> shift) - left,
                               .last_row = (bounds >> (24 + shift)) - top };
    vi x[3], y[3], a[3], b[3], span = { 0 };
    UNROLLED
    for (int i = 0; i < 3; i++) {
        x[i] = iload(queue->x[i] + first) - (left << (shift + SUBPIXEL_BITS));
        y[i] = iload(queue->y[i] + first) - (top << (shift + SUBPIXEL_BITS));
    }
    UNROLLED
    for (int i = 0; i < 3; i++) {
        a[i] = y[i] - y[(i + 1) % 3];
        b[i] = x[(i + 1) % 3] - x[i];
        /* Under 0x10000 just if every slope fits the 16 bits that dot_halves takes. */
        span |= (a[i] + 0x8000) | (b[i] + 0x8000);
    }
    const uint32_t lanes = first_lanes(queue->count - first);
    const uint32_t small = lanes & mask_bits(uless(span, isplat(0x10000)) &
                                             iless((walk.last_column + 1) * (walk.last_row + 1),
                                                   isplat(SMALL_BLOCKS + 1)));
    if (!small)
        return lanes;

    UNROLLED
    for (int i = 0; i < 3; i++) {
        istore(triangles->slopes[i] + first, join_halves(a[i], b[i]));
        /* A left edge has a > 0, and a top edge a = 0 and b > 0. Together that is
         * 2 a + (b > 0) - 1 >= 0, so the sign, spread over the lane, is the fill rule's bias. */
        const vi not_top_left = ((a[i] << 1) - (-b[i] >> 31) - 1) >> 31;
        walk.edges[i] = (not_top_left - a[i] * x[i] - b[i] * y[i]) >> 4;
        /* The function is greatest at the block's furthest sample along each slope that rises,
         * and at its nearest along one that falls. */
        const vi rising = imax(a[i], isplat(0)) + imax(b[i], isplat(0));
        const int32_t near = grid->first / 16, far = side - 16 + grid->last / 16;
        walk.reach[i] = rising * (far - near) + (a[i] + b[i]) * near;
        walk.across[i] = a[i] << (4 + shift);
        walk.down[i] = (b[i] - a[i] * walk.last_column) << (4 + shift);
    }
    const vf depth = vload(queue->depth[0] + first);
    const vf rise1 = vload(queue->depth[1] + first) - depth;
    const vf rise2 = vload(queue->depth[2] + first) - depth;
    const vf scale = SUBPIXELS / to_float(a[2] * b[0] - a[0] * b[2]);
    const vf depth_dx = (rise1 * to_float(a[2]) + rise2 * to_float(a[0])) * scale;
    const vf depth_dy = (rise1 * to_float(b[2]) + rise2 * to_float(b[0])) * scale;
    walk.depth =
        depth - (depth_dx * to_float(x[0]) + depth_dy * to_float(y[0])) * (1.0f / SUBPIXELS);
    walk.depth_across = depth_dx * (float)(1 << shift);
    walk.depth_down = depth_dy * (float)(1 << shift);
    walk.block = (top * grid->pitch + left) | (lane_numbers() + (int32_t)first) << TRIANGLE_SHIFT;
    walk.block_down = grid->pitch - walk.last_column;

    istore(triangles->depth_dx + first, (vi)depth_dx);
    istore(triangles->depth_dy + first, (vi)depth_dy);
    triangles->hit_count = list_small_hits(&walk, small, hits, triangles->hit_count);
    return lanes & ~small;
}

/* One large triangle; the edge functions count whole pixels. */
struct large_triangle {
    vi sample_edges[3][PARTS]; /* what each sample adds to the block's corner */
    vf sample_depths[PARTS];
    struct rect blocks;
    int32_t edges[3], across[3], down[3], reach[3];
    float depth, depth_across, depth_down, nearest;
    int32_t id;
};

/* The function is evaluated in 64 bits. One that is positive throughout the bounds is dropped, and
 * one that changes sign within them fits 32. False if the bounds are wholly outside. */
INLINE bool set_up_edge(struct large_triangle *triangle, const struct sample_grid *grid, int i,
                        const int32_t x[3], const int32_t y[3])
{
    const int32_t shift = grid->block_shift;
    int32_t a = y[i] - y[(i + 1) % 3], b = x[(i + 1) % 3] - x[i];
    int64_t corner = -(int64_t)a * x[i] - (int64_t)b * y[i] - !(a > 0 || (a == 0 && b > 0));
    const int64_t width = (triangle->blocks.x1 - triangle->blocks.x0) << (shift + SUBPIXEL_BITS);
    const int64_t height = (triangle->blocks.y1 - triangle->blocks.y0) << (shift + SUBPIXEL_BITS);
    if (corner + MAX(a, 0) * width + MAX(b, 0) * height < 0)
        return false;
    const int32_t keep = corner + MIN(a, 0) * width + MIN(b, 0) * height < 0;
    a *= keep;
    b *= keep;
    corner *= keep;

    triangle->edges[i] = (int32_t)(corner >> SUBPIXEL_BITS);
    triangle->across[i] = a * (1 << shift);
    triangle->down[i] = b * (1 << shift);
    triangle->reach[i] = (MAX(a, 0) + MAX(b, 0)) << shift;
    UNROLLED
    for (int part = 0; part < PARTS; part++) {
        const vi sixteenths = iload(grid->sixteenths + (ptrdiff_t)part * LANES);
        /* The four bits that the corner lost above are added back before rounding down. */
        triangle->sample_edges[i][part] =
            (a * (sixteenths & 0xffff) + b * (sixteenths >> 16) + (int32_t)(corner >> 4 & 15)) >> 4;
    }
    return true;
}

/* In doubles: a floor's corners lie far from the tile, and its depth spans the whole range. */
INLINE void set_up_depth(struct large_triangle *triangle, const struct sample_grid *grid,
                         const int32_t x[3], const int32_t y[3], const float depth[3])
{
    const int64_t x1 = x[1] - x[0], y1 = y[1] - y[0], x2 = x[2] - x[0], y2 = y[2] - y[0];
    const double rise1 = (double)depth[1] - depth[0], rise2 = (double)depth[2] - depth[0];
    const double scale = 1 / (double)(x1 * y2 - y1 * x2);
    const double dx = (rise1 * (double)y2 - rise2 * (double)y1) * scale;
    const double dy = (rise2 * (double)x1 - rise1 * (double)x2) * scale;
    const float per_x = (float)dx * SUBPIXELS, per_y = (float)dy * SUBPIXELS;
    triangle->depth = (float)(depth[0] - dx * x[0] - dy * y[0]);
    triangle->depth_across = per_x * (float)(1 << grid->block_shift);
    triangle->depth_down = per_y * (float)(1 << grid->block_shift);
    UNROLLED
    for (ptrdiff_t part = 0; part < PARTS; part++)
        triangle->sample_depths[part] =
            per_x * vload(grid->x + part * LANES) + per_y * vload(grid->y + part * LANES);
}

/* False if it cannot win a sample. */
INLINE bool set_up_large(const struct tile *tile, uint32_t index, struct large_triangle *triangle)
{
    const struct triangle_queue *queue = &tile->queue;
    const struct sample_grid *grid = &tile->pass->grid;
    const int32_t bounds = queue->bounds[index], shift = grid->block_shift;
    const struct rect area = { bounds & 255, bounds >> 8 & 255, (bounds >> 16 & 255) + 1,
                               (bounds >> 24) + 1 };
    const float depth[3] = { queue->depth[0][index], queue->depth[1][index],
                             queue->depth[2][index] };
    const float nearest = MAX(MAX(depth[0], depth[1]), depth[2]);
    triangle->nearest = MIN(nearest, queue->nearest);
    if (occlusion_cells_hide(tile, area, triangle->nearest))
        return false;

    triangle->id = queue->id[index];
    triangle->blocks = rect_in_blocks(area, shift);
    int32_t x[3], y[3];
    UNROLLED
    for (int i = 0; i < 3; i++) {
        x[i] = queue->x[i][index] - (triangle->blocks.x0 << (shift + SUBPIXEL_BITS));
        y[i] = queue->y[i][index] - (triangle->blocks.y0 << (shift + SUBPIXEL_BITS));
    }
    UNROLLED
    for (int i = 0; i < 3; i++)
        if (!set_up_edge(triangle, grid, i, x, y))
            return false;
    set_up_depth(triangle, grid, x, y, depth);
    return true;
}

INLINE void fill_large(struct tile *tile, const struct large_triangle *triangle,
                       const struct block_hits *hits, uint32_t count, struct fill_mode mode)
{
    const vf nearest = splat(triangle->nearest);
    const vi id = isplat(triangle->id);
    for (size_t hit = 0; hit < count; hit++) {
        UNROLLED
        for (int part = 0; part < PARTS; part++) {
            const vi edges = (triangle->sample_edges[0][part] + hits->edges[0][hit]) |
                             (triangle->sample_edges[1][part] + hits->edges[1][hit]) |
                             (triangle->sample_edges[2][part] + hits->edges[2][hit]);
            const vf depth = vmin(triangle->sample_depths[part] + hits->depth[hit], nearest);
            fill(tile, hits->block[hit], part, edges, depth, id, mode);
        }
    }
}

INLINE void draw_large(struct tile *tile, uint32_t index, struct block_hits *hits,
                       struct fill_mode mode)
{
    enum { COLUMNS = LANES == 4 ? 2 : 4, ROWS = LANES / COLUMNS };
    struct large_triangle triangle;
    if (!set_up_large(tile, index, &triangle))
        return;
    const int32_t pitch = tile->pass->grid.pitch;
    const int32_t width = triangle.blocks.x1 - triangle.blocks.x0;
    const int32_t height = triangle.blocks.y1 - triangle.blocks.y0;
    uint32_t count = 0;
    for (int32_t top = 0; top < height; top += ROWS) {
        const vi row = (vi)((vu)lane_numbers() / COLUMNS) + top;
        vi column = lane_numbers() & (COLUMNS - 1), edges[3];
        vi block = (row + triangle.blocks.y0) * pitch + triangle.blocks.x0;
        const vf depth = triangle.depth_down * to_float(row) + triangle.depth;
        UNROLLED
        for (int i = 0; i < 3; i++)
            edges[i] = triangle.edges[i] + triangle.across[i] * column + triangle.down[i] * row;
        for (int32_t left = 0; left < width; left += COLUMNS, column += COLUMNS) {
            const vi best = (edges[0] + triangle.reach[0]) | (edges[1] + triangle.reach[1]) |
                            (edges[2] + triangle.reach[2]) | (width - 1 - column) |
                            (height - 1 - row);
            count = add_hits(hits, count, mask_bits(not_negative(best)), edges,
                             triangle.depth_across * to_float(column) + depth, block + column);
            UNROLLED
            for (int i = 0; i < 3; i++)
                edges[i] += triangle.across[i] * COLUMNS;
            if (count > HIT_BATCH) {
                fill_large(tile, &triangle, hits, count, mode);
                count = 0;
            }
        }
    }
    fill_large(tile, &triangle, hits, count, mode);
}

INLINE void draw_queue(struct tile *tile, struct fill_mode mode)
{
    struct block_hits hits;
    struct small_triangles triangles;
    int32_t large[QUEUE_LENGTH + LANES];
    const uint32_t count = tile->queue.count;
    uint32_t large_count = 0;
    triangles.hit_count = 0;
    for (uint32_t first = 0; first < count; first += LANES) {
        const uint32_t left = list_small(tile, first, &triangles, &hits);
        istore(large + large_count, compress(left, lane_numbers() + (int32_t)first));
        large_count += (uint32_t)__builtin_popcount(left);
        if (triangles.hit_count > HIT_BATCH || first + LANES >= count)
            fill_small(tile, &triangles, &hits, mode);
    }
    for (uint32_t i = 0; i < large_count; i++)
        draw_large(tile, (uint32_t)large[i], &hits, mode);
}

/* With one depth for each whole triangle, the z-buffer gives the painter's order. */
static void flatten_depths(struct triangle_queue *queue)
{
    for (uint32_t i = 0; i < queue->count; i += LANES) {
        const vf sum =
            vload(queue->depth[0] + i) + vload(queue->depth[1] + i) + vload(queue->depth[2] + i);
        for (int corner = 0; corner < 3; corner++)
            istore(queue->depth[corner] + i, (vi)(sum / 3));
    }
}

/* Draws the triangles that the section passes through, and leaves the whole ones in the queue. */
static __attribute__((noinline)) void draw_cut_triangles(struct tile *tile)
{
    const struct tile_section section = section_on_tile(tile);
    struct triangle_queue whole;
    section_sort_queue(&section, &tile->queue, &whole);
    draw_queue(tile, (struct fill_mode){ tile->sink == SINK_OPAQUE, &section });
    tile->queue.count = 0;
    for (uint32_t first = 0; first < whole.count; first += LANES)
        queue_append(&tile->queue, &whole, first, first_lanes(whole.count - first));
}

void raster_queue(struct tile *tile)
{
    if (tile->queue.is_cut)
        draw_cut_triangles(tile);
    if (tile->pass->scene->settings.debug_view == DEBUG_VIEW_PAINTER && !tile->pass->depth_only)
        flatten_depths(&tile->queue);
    if (tile->sink == SINK_OPAQUE)
        draw_queue(tile, (struct fill_mode){ .opaque = true });
    else
        draw_queue(tile, (struct fill_mode){ .opaque = false });
    tile->queue.count = 0;
}
