/* What the set-up of every kind of primitive shares: a cluster's vertices projected onto the tile,
 * and the way into the rasterizer's queue. Back faces, and triangles that miss the tile's samples,
 * are dropped before anything is stored. */
#pragma once

#include "render/clip.h"
#include "render/kernel/tile.h"

struct screen_vertex {
    vi x, y; /* subpixels from the tile's corner */
    vf depth;
    vi outside;
};

/* A cluster's projected vertices. Sixteen lanes look them up in registers; fewer gather them. */
#if LANES == 16
struct vertex_table {
    vi x[4], y[4], depth[4], outside[4];
};

INLINE void table_store(struct vertex_table *table, uint32_t first, struct screen_vertex corner)
{
    table->x[first / LANES] = corner.x;
    table->y[first / LANES] = corner.y;
    table->depth[first / LANES] = (vi)corner.depth;
    table->outside[first / LANES] = corner.outside;
}

INLINE struct screen_vertex table_fetch(const struct vertex_table *table, vi index)
{
    return (struct screen_vertex){ lookup64(table->x, index), lookup64(table->y, index),
                                   (vf)lookup64(table->depth, index),
                                   lookup64(table->outside, index) };
}
#else
struct vertex_table {
    _Alignas(CACHE_LINE_BYTES) float corners[CLUSTER_VERTICES][4];
};

INLINE void table_store(struct vertex_table *table, uint32_t first, struct screen_vertex corner)
{
    store_interleaved(table->corners + first, (struct quad){ (vf)corner.x, (vf)corner.y,
                                                             corner.depth, (vf)corner.outside });
}

INLINE struct screen_vertex table_fetch(const struct vertex_table *table, vi index)
{
    const uint32_t *indices = offsets_in_memory(&index);
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = table->corners[indices[i] % CLUSTER_VERTICES];
    const struct quad quad = gather(from);
    return (struct screen_vertex){ (vi)quad.x, (vi)quad.y, quad.z, (vi)quad.w };
}
#endif

struct cluster_setup {
    struct vertex_table table;
    struct tile *tile;
    const struct instance *instance;
    const struct cluster *cluster;
    const struct cluster_vertex *vertices;
    struct rect area;
    int32_t center[2]; /* the viewport's, in subpixels from the tile's corner */
    int32_t first_id;

    bool wide; /* a triangle's area may not fit 32 bits */
};

struct clip_position {
    vf x, y, depth, w;
};

INLINE struct clip_position to_clip_space(const struct instance *instance, struct quad vertex)
{
    const v3 p = { vertex.x, vertex.y, vertex.z };
    const float(*rows)[4] = instance->to_clip;
    return (struct clip_position){ row_times_point(rows[0], p), row_times_point(rows[1], p),
                                   row_times_point(rows[2], p), row_times_point(rows[3], p) };
}

/* Cohen and Sutherland's outcodes: a bit for each plane that a vertex is outside of. A primitive
 * whose vertices share a bit is rejected, and one with no bit needs no clipping.
 *
 * Above the planes that clip come the sides of the area, which only reject: without them, every
 * tile would clip each triangle that passes the eye. */
INLINE vi find_outcodes(const struct cluster_setup *setup, struct clip_position p)
{
    const struct rect area = setup->area;
    const float margin = SUBPIXELS + 2 * setup->instance->half_width;
    const vf guard = p.w * (GUARD_BAND * SUBPIXELS);
    const mask inside[] = {
        vless(-guard, p.x),
        vless(p.x, guard),
        vless(-guard, p.y),
        vless(p.y, guard),
        vless(p.depth, p.w),
        vless(p.w * setup->tile->pass->lens.far_depth, p.depth),
        vless(p.w * ((float)(area.x0 * SUBPIXELS - setup->center[0]) - margin), p.x),
        vless(p.x, p.w * ((float)(area.x1 * SUBPIXELS - setup->center[0]) + margin)),
        vless(p.w * ((float)(area.y0 * SUBPIXELS - setup->center[1]) - margin), p.y),
        vless(p.y, p.w * ((float)(area.y1 * SUBPIXELS - setup->center[1]) + margin)),
    };
    vi outside = { 0 };
    UNROLLED
    for (size_t plane = 0; plane < COUNT_OF(inside); plane++)
        outside = iselect(inside[plane], outside, outside | 1 << plane);
    return outside;
}

INLINE void project_vertices(struct cluster_setup *restrict setup, uint32_t first, bool clipping)
{
    const struct clip_position p = to_clip_space(
        setup->instance, load_interleaved((const float(*)[4])(setup->vertices + first)));
    const vf scale = 1 / p.w;
    struct screen_vertex corner = { .x = round_to_int(p.x * scale) + setup->center[0],
                                    .y = round_to_int(p.y * scale) + setup->center[1],
                                    .depth = p.depth * scale };
    if (clipping)
        corner.outside = find_outcodes(setup, p);
    table_store(&setup->table, first, corner);
}

INLINE void project_cluster(struct cluster_setup *setup, bool clipping)
{
    for (uint32_t first = 0; first < setup->cluster->vertex_count; first += LANES)
        project_vertices(setup, first, clipping);
}

/* Any integer with the sign of the area. The wrapped product is exact where the area is small,
 * and a float is good enough where it is not. */
INLINE vi signed_area(struct screen_vertex a, struct screen_vertex b, struct screen_vertex c,
                      bool wide)
{
    const vi bx = b.x - a.x, by = b.y - a.y, cx = c.x - a.x, cy = c.y - a.y;
    const vi wrapped = bx * cy - by * cx;
    if (!wide)
        return wrapped;
    const vf rough = to_float(bx) * to_float(cy) - to_float(by) * to_float(cx);
    return iselect(vless(vabs(rough), splat(0x1p30f)), wrapped, (vi)rough);
}

INLINE struct screen_vertex choose_corner(mask first, struct screen_vertex a,
                                          struct screen_vertex b)
{
    return (struct screen_vertex){ .x = iselect(first, a.x, b.x),
                                   .y = iselect(first, a.y, b.y),
                                   .depth = vselect(first, a.depth, b.depth) };
}

INLINE void enqueue_corner(struct triangle_queue *queue, int index, uint32_t lanes,
                           struct screen_vertex corner)
{
    const uint32_t at = queue->count;
    istore(queue->x[index] + at, compress(lanes, corner.x));
    istore(queue->y[index] + at, compress(lanes, corner.y));
    istore(queue->depth[index] + at, compress(lanes, (vi)corner.depth));
}

/* Which triangles may cover a sample of the area. */
struct triangle_test {
    mask kept, clockwise;
    vi bounds;
};

/* With `both_sides` false, only triangles that are clockwise on screen are kept. */
INLINE struct triangle_test test_triangles(const struct cluster_setup *setup,
                                           struct screen_vertex a, struct screen_vertex b,
                                           struct screen_vertex c, bool both_sides)
{
    const struct sample_grid *grid = &setup->tile->pass->grid;
    const int32_t round_up = SUBPIXELS - 1 - grid->last;
    const struct rect area = setup->area;
    const vi x0 = imax((imin(imin(a.x, b.x), c.x) + round_up) >> SUBPIXEL_BITS, isplat(area.x0));
    const vi y0 = imax((imin(imin(a.y, b.y), c.y) + round_up) >> SUBPIXEL_BITS, isplat(area.y0));
    const vi x1 =
        imin((imax(imax(a.x, b.x), c.x) - grid->first) >> SUBPIXEL_BITS, isplat(area.x1 - 1));
    const vi y1 =
        imin((imax(imax(a.y, b.y), c.y) - grid->first) >> SUBPIXEL_BITS, isplat(area.y1 - 1));
    const vi turn = signed_area(a, b, c, setup->wide);
    const mask clockwise = iless(isplat(0), turn);
    return (struct triangle_test){ not_negative((x1 - x0) | (y1 - y0)) &
                                       (both_sides ? (mask)~iequal(turn, isplat(0)) : clockwise),
                                   clockwise, x0 | y0 << 8 | x1 << 16 | y1 << 24 };
}

INLINE void enqueue(struct cluster_setup *setup, uint32_t lanes, struct screen_vertex a,
                    struct screen_vertex b, struct screen_vertex c, vi id, bool both_sides)
{
    const struct triangle_test test = test_triangles(setup, a, b, c, both_sides);
    lanes &= mask_bits(test.kept);
    struct triangle_queue *queue = &setup->tile->queue;
    enqueue_corner(queue, 0, lanes, a);
    enqueue_corner(queue, 1, lanes, both_sides ? choose_corner(test.clockwise, b, c) : b);
    enqueue_corner(queue, 2, lanes, both_sides ? choose_corner(test.clockwise, c, b) : c);
    istore(queue->id + queue->count, compress(lanes, id));
    istore(queue->bounds + queue->count, compress(lanes, test.bounds));
    queue->count += (uint32_t)__builtin_popcount(lanes);
}

/* For the rarer callers, and those that may make more triangles than the queue holds. */
static inline void enqueue_any(struct cluster_setup *setup, uint32_t lanes,
                               const struct screen_vertex corners[3], vi id)
{
    if (setup->tile->queue.count > QUEUE_LENGTH - LANES)
        raster_queue(setup->tile);
    enqueue(setup, lanes, corners[0], corners[1], corners[2], id, !setup->instance->front);
}

INLINE struct screen_vertex corner_from_clipped(const struct cluster_setup *setup,
                                                const struct clip_vertex *from)
{
    return (struct screen_vertex){ .x = isplat(from->x + setup->center[0]),
                                   .y = isplat(from->y + setup->center[1]),
                                   .depth = splat(from->depth) };
}

/* Corners are taken in the order that makes front faces clockwise. */
INLINE const uint8_t *corner_indices(const struct cluster_setup *setup, int corner)
{
    return setup->cluster->corners[setup->instance->front < 0 ? (3 - corner) % 3 : corner];
}

/* A vector of primitives that may cross the planes. */
struct outcode_test {
    struct screen_vertex corners[3];
    vi id;
    uint32_t whole, crossing; /* the other lanes are rejected */
};

INLINE struct outcode_test test_outcodes(const struct cluster_setup *setup, uint32_t first)
{
    struct outcode_test test;
    for (int i = 0; i < 3; i++)
        test.corners[i] = table_fetch(&setup->table, load_bytes(corner_indices(setup, i) + first));
    const vi any = test.corners[0].outside | test.corners[1].outside | test.corners[2].outside;
    const vi all = test.corners[0].outside & test.corners[1].outside & test.corners[2].outside;
    const uint32_t seen =
        first_lanes(setup->cluster->primitive_count - first) & mask_bits(iequal(all, isplat(0)));
    test.whole = seen & mask_bits(iequal(any & OUTSIDE_ALL, isplat(0)));
    test.crossing = seen & ~test.whole;
    test.id = lane_numbers() + (setup->first_id + (int32_t)first);
    return test;
}

/* One primitive's corner, with its place in clip space worked out again in doubles. */
static inline struct clip_vertex corner_for_clipping(const struct cluster_setup *setup,
                                                     const struct outcode_test *test,
                                                     uint32_t primitive, int index)
{
    const struct screen_vertex *corner = &test->corners[index];
    const uint32_t lane = primitive % LANES;
    const float *p = setup->vertices[corner_indices(setup, index)[primitive]].position;
    struct clip_vertex vertex = { .x = corner->x[lane] - setup->center[0],
                                  .y = corner->y[lane] - setup->center[1],
                                  .depth = corner->depth[lane],
                                  .outside = (uint32_t)corner->outside[lane] & OUTSIDE_ALL };
    for (int axis = 0; axis < 4; axis++) {
        const float *row = setup->instance->to_clip[axis];
        vertex.position[axis] =
            (double)row[0] * p[0] + (double)row[1] * p[1] + (double)row[2] * p[2] + row[3];
    }
    return vertex;
}

/* Gives the cluster its number in the tile. */
INLINE void setup_begin(struct cluster_setup *setup, struct tile *tile,
                        const struct binned_cluster *binned, struct rect area)
{
    const struct pass *pass = tile->pass;
    const struct rect viewport = pass->lens.viewport;
    setup->first_id = worklist_number(&tile->worker->worklist, pass, binned);
    setup->tile = tile;
    setup->instance = &pass->instances.items[binned->draw];
    setup->cluster = binned->cluster;
    setup->vertices = binned->vertices;
    setup->area = area;
    setup->center[0] = (viewport.x0 + viewport.x1 - 2 * tile->x) * (SUBPIXELS / 2);
    setup->center[1] = (viewport.y0 + viewport.y1 - 2 * tile->y) * (SUBPIXELS / 2);
    setup->wide = binned->wide;
    tile->queue.nearest = binned->nearest;
    tile->queue.is_cut = binned->is_cut;
}
