/* A cluster to triangles on the tile, a vector at a time. Back faces, and triangles that miss the
 * tile's samples, are dropped before anything is stored. Lines and points become two triangles. */
#include "render/clip.h"
#include "render/kernel/tile.h"

struct corner {
    vi x, y; /* subpixels from the tile's corner */
    vf depth;
    vi outside;
};

/* A cluster's projected vertices. Sixteen lanes look them up in registers; fewer gather them. */
#if LANES == 16
struct corner_table {
    vi x[4], y[4], depth[4], outside[4];
};

INLINE void table_store(struct corner_table *table, uint32_t first, struct corner corner)
{
    table->x[first / LANES] = corner.x;
    table->y[first / LANES] = corner.y;
    table->depth[first / LANES] = (vi)corner.depth;
    table->outside[first / LANES] = corner.outside;
}

INLINE struct corner table_fetch(const struct corner_table *table, vi index)
{
    return (struct corner){ lookup64(table->x, index), lookup64(table->y, index),
                            (vf)lookup64(table->depth, index), lookup64(table->outside, index) };
}
#else
struct corner_table {
    _Alignas(CACHE_LINE_BYTES) float corners[CLUSTER_VERTICES][4];
};

INLINE void table_store(struct corner_table *table, uint32_t first, struct corner corner)
{
    store_interleaved(table->corners + first, (struct quad){ (vf)corner.x, (vf)corner.y,
                                                             corner.depth, (vf)corner.outside });
}

INLINE struct corner table_fetch(const struct corner_table *table, vi index)
{
    const uint32_t *indices = offsets_in_memory(&index);
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = table->corners[indices[i] % CLUSTER_VERTICES];
    const struct quad quad = gather(from);
    return (struct corner){ (vi)quad.x, (vi)quad.y, quad.z, (vi)quad.w };
}
#endif

struct setup {
    struct corner_table table;
    struct tile *tile;
    const struct placement *placement;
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

INLINE struct clip_position to_clip_space(const struct placement *placement, struct quad vertex)
{
    const v3 p = { vertex.x, vertex.y, vertex.z };
    const float(*rows)[4] = placement->to_clip;
    return (struct clip_position){ row_times_point(rows[0], p), row_times_point(rows[1], p),
                                   row_times_point(rows[2], p), row_times_point(rows[3], p) };
}

/* Above the planes that clip come the sides of the area, which only reject: without them, every
 * tile would clip each triangle that passes the eye. */
INLINE vi find_outcodes(const struct setup *setup, struct clip_position p)
{
    const struct rect area = setup->area;
    const float margin = SUBPIXELS + 2 * setup->placement->half_width;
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

INLINE void project_vertices(struct setup *restrict setup, uint32_t first, bool clipping)
{
    const struct clip_position p = to_clip_space(
        setup->placement, load_interleaved((const float(*)[4])(setup->vertices + first)));
    const vf scale = 1 / p.w;
    struct corner corner = { .x = round_to_int(p.x * scale) + setup->center[0],
                             .y = round_to_int(p.y * scale) + setup->center[1],
                             .depth = p.depth * scale };
    if (clipping)
        corner.outside = find_outcodes(setup, p);
    table_store(&setup->table, first, corner);
}

INLINE void project_cluster(struct setup *setup, bool clipping)
{
    for (uint32_t first = 0; first < setup->cluster->vertex_count; first += LANES)
        project_vertices(setup, first, clipping);
}

/* Any integer with the sign of the area. The wrapped product is exact where the area is small,
 * and a float is good enough where it is not. */
INLINE vi signed_area(struct corner a, struct corner b, struct corner c, bool wide)
{
    const vi bx = b.x - a.x, by = b.y - a.y, cx = c.x - a.x, cy = c.y - a.y;
    const vi wrapped = bx * cy - by * cx;
    if (!wide)
        return wrapped;
    const vf rough = to_float(bx) * to_float(cy) - to_float(by) * to_float(cx);
    return iselect(vless(vabs(rough), splat(0x1p30f)), wrapped, (vi)rough);
}

INLINE struct corner choose_corner(mask first, struct corner a, struct corner b)
{
    return (struct corner){ .x = iselect(first, a.x, b.x),
                            .y = iselect(first, a.y, b.y),
                            .depth = vselect(first, a.depth, b.depth) };
}

INLINE void enqueue_corner(struct triangle_queue *queue, int index, uint32_t lanes,
                           struct corner corner)
{
    const uint32_t at = queue->count;
    istore(queue->x[index] + at, compress(lanes, corner.x));
    istore(queue->y[index] + at, compress(lanes, corner.y));
    istore(queue->depth[index] + at, compress(lanes, (vi)corner.depth));
}

/* Which triangles may cover a sample of the area. */
struct verdict {
    mask kept, clockwise;
    vi bounds;
};

/* With `both_sides` false, only triangles that are clockwise on screen are kept. */
INLINE struct verdict judge(const struct setup *setup, struct corner a, struct corner b,
                            struct corner c, bool both_sides)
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
    return (struct verdict){ not_negative((x1 - x0) | (y1 - y0)) &
                                 (both_sides ? (mask)~iequal(turn, isplat(0)) : clockwise),
                             clockwise, x0 | y0 << 8 | x1 << 16 | y1 << 24 };
}

INLINE void enqueue(struct setup *setup, uint32_t lanes, struct corner a, struct corner b,
                    struct corner c, vi id, bool both_sides)
{
    const struct verdict verdict = judge(setup, a, b, c, both_sides);
    lanes &= mask_bits(verdict.kept);
    struct triangle_queue *queue = &setup->tile->queue;
    enqueue_corner(queue, 0, lanes, a);
    enqueue_corner(queue, 1, lanes, both_sides ? choose_corner(verdict.clockwise, b, c) : b);
    enqueue_corner(queue, 2, lanes, both_sides ? choose_corner(verdict.clockwise, c, b) : c);
    istore(queue->id + queue->count, compress(lanes, id));
    istore(queue->bounds + queue->count, compress(lanes, verdict.bounds));
    queue->count += (uint32_t)__builtin_popcount(lanes);
}

/* For the rarer callers, and those that may make more triangles than the queue holds. */
static void enqueue_any(struct setup *setup, uint32_t lanes, const struct corner corners[3], vi id)
{
    if (setup->tile->queue.count > QUEUE_LENGTH - LANES)
        raster_queue(setup->tile);
    enqueue(setup, lanes, corners[0], corners[1], corners[2], id, !setup->placement->front);
}

/* A band from a to b: `along` lengthens its ends, and turned a quarter it is half the width. */
static void enqueue_band(struct setup *setup, uint32_t lanes, struct corner a, struct corner b,
                         vi along_x, vi along_y, vi id)
{
    const vi plus = along_x + along_y, minus = along_x - along_y;
    const struct corner corners[] = {
        { a.x - plus, a.y + minus, a.depth, a.outside },
        { a.x - minus, a.y - plus, a.depth, a.outside },
        { b.x + minus, b.y + plus, b.depth, b.outside },
        { b.x + plus, b.y - minus, b.depth, b.outside },
    };
    enqueue_any(setup, lanes, corners, id);
    enqueue_any(setup, lanes, corners + 1, id);
}

static void enqueue_lines(struct setup *setup, uint32_t lanes, struct corner a, struct corner b,
                          vi id)
{
    /* The nudge gives a direction to a line that is seen end-on. */
    const vf dx = to_float(b.x - a.x) + 0x1p-10f, dy = to_float(b.y - a.y);
    const vf scale = setup->placement->half_width / vsqrt(dx * dx + dy * dy);
    enqueue_band(setup, lanes, a, b, round_to_int(dx * scale), round_to_int(dy * scale), id);
}

static struct corner corner_from_clipped(const struct setup *setup, const struct clip_vertex *from)
{
    return (struct corner){ .x = isplat(from->x + setup->center[0]),
                            .y = isplat(from->y + setup->center[1]),
                            .depth = splat(from->depth) };
}

/* Corners are taken in the order that makes front faces clockwise. */
INLINE const uint8_t *corner_indices(const struct setup *setup, int corner)
{
    return setup->cluster->corners[setup->placement->front < 0 ? (3 - corner) % 3 : corner];
}

static void clip_primitive(struct setup *setup, const struct corner corners[3], uint32_t primitive)
{
    const int count = (int)setup->placement->clusters->primitive, lane = (int)(primitive % LANES);
    const float far_depth = setup->tile->pass->lens.far_depth;
    struct clip_vertex polygon[CLIP_MAX_VERTICES];
    for (int i = 0; i < count; i++) {
        const float *p = setup->vertices[corner_indices(setup, i)[primitive]].position;
        polygon[i] =
            (struct clip_vertex){ .x = corners[i].x[lane] - setup->center[0],
                                  .y = corners[i].y[lane] - setup->center[1],
                                  .depth = corners[i].depth[lane],
                                  .outside = (uint32_t)corners[i].outside[lane] & OUTSIDE_ALL };
        for (int axis = 0; axis < 4; axis++) {
            const float *row = setup->placement->to_clip[axis];
            polygon[i].position[axis] =
                (double)row[0] * p[0] + (double)row[1] * p[1] + (double)row[2] * p[2] + row[3];
        }
    }

    const vi id = isplat(setup->first_id + (int32_t)primitive);
    if (count == PRIMITIVE_LINES) {
        if (clip_line(polygon, far_depth))
            enqueue_lines(setup, 1, corner_from_clipped(setup, &polygon[0]),
                          corner_from_clipped(setup, &polygon[1]), id);
        return;
    }
    const int left = clip_triangle(polygon, far_depth);
    for (int i = 2; i < left; i++) {
        const struct corner fan[] = { corner_from_clipped(setup, &polygon[0]),
                                      corner_from_clipped(setup, &polygon[i - 1]),
                                      corner_from_clipped(setup, &polygon[i]) };
        enqueue_any(setup, 1, fan, id);
    }
}

/* Any kind of primitive, anywhere. */
static void set_up_any(struct setup *setup)
{
    const enum primitive primitive = setup->placement->clusters->primitive;
    const uint32_t count = setup->cluster->primitive_count;
    for (uint32_t first = 0; first < count; first += LANES) {
        struct corner corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] = table_fetch(&setup->table, load_bytes(corner_indices(setup, i) + first));
        const vi any = corners[0].outside | corners[1].outside | corners[2].outside;
        const vi all = corners[0].outside & corners[1].outside & corners[2].outside;
        const uint32_t seen = first_lanes(count - first) & mask_bits(iequal(all, isplat(0)));
        const uint32_t whole = seen & mask_bits(iequal(any & OUTSIDE_ALL, isplat(0)));
        if (!seen)
            continue;
        const vi id = lane_numbers() + (setup->first_id + (int32_t)first);
        if (primitive == PRIMITIVE_TRIANGLES)
            enqueue_any(setup, whole, corners, id);
        else
            enqueue_lines(setup, whole, corners[0], corners[1], id);
        for (uint32_t cut = seen & ~whole; cut; cut &= cut - 1)
            clip_primitive(setup, corners, first + (uint32_t)__builtin_ctz(cut));
    }
}

/* Most are dropped, so the first loop keeps only the numbers of the rest and of their corners. */
INLINE void set_up_whole_triangles(const struct setup *restrict setup, bool both_sides)
{
    const struct corner_table *table = &setup->table;
    struct triangle_queue *queue = &setup->tile->queue;
    const uint8_t *corners[] = { corner_indices(setup, 0), corner_indices(setup, 1),
                                 corner_indices(setup, 2) };
    int32_t numbers[QUEUE_LENGTH], bounds[QUEUE_LENGTH];
    size_t kept = 0;
    /* Lanes past the end have three equal corners, and so no area. */
    for (size_t first = 0; first < setup->cluster->primitive_count; first += LANES) {
        const vi a = load_bytes(corners[0] + first), b = load_bytes(corners[1] + first);
        const vi c = load_bytes(corners[2] + first);
        const struct verdict verdict = judge(setup, table_fetch(table, a), table_fetch(table, b),
                                             table_fetch(table, c), both_sides);
        vi others = b << 8 | c << 16;
        if (both_sides)
            others = iselect(verdict.clockwise, others, c << 8 | b << 16);
        const uint32_t lanes = mask_bits(verdict.kept);
        istore(numbers + kept,
               compress(lanes, a | others | (lane_numbers() + (int32_t)first) << 24));
        istore(bounds + kept, compress(lanes, verdict.bounds));
        kept += (size_t)__builtin_popcount(lanes);
    }
    for (size_t first = 0; first < kept; first += LANES) {
        const vi packed = iload(numbers + first);
        UNROLLED
        for (int i = 0; i < 3; i++) {
            const struct corner corner = table_fetch(table, packed >> 8 * i);
            istore(queue->x[i] + first, corner.x);
            istore(queue->y[i] + first, corner.y);
            istore(queue->depth[i] + first, (vi)corner.depth);
        }
        istore(queue->id + first, (packed >> 24) + setup->first_id);
        istore(queue->bounds + first, iload(bounds + first));
    }
    queue->count = (uint32_t)kept;
}

void setup_cluster(struct tile *tile, const struct item *item, struct rect area)
{
    const struct pass *pass = tile->pass;
    const struct rect viewport = pass->lens.viewport;
    struct worklist *list = &tile->worker->worklist;
    struct setup setup;
    setup.first_id = worklist_visit(list, pass, item);
    const struct visit *visit = &list->visits.items[setup.first_id >> PRIMITIVE_BITS];
    setup.tile = tile;
    setup.placement = visit->placement;
    setup.cluster = visit->cluster;
    setup.vertices = visit->vertices;
    setup.area = area;
    setup.center[0] = (viewport.x0 + viewport.x1 - 2 * tile->x) * (SUBPIXELS / 2);
    setup.center[1] = (viewport.y0 + viewport.y1 - 2 * tile->y) * (SUBPIXELS / 2);

    setup.wide = item->wide;
    tile->queue.nearest = item->nearest;

    if (item->needs_clipping || setup.placement->clusters->primitive != PRIMITIVE_TRIANGLES) {
        project_cluster(&setup, item->needs_clipping);
        set_up_any(&setup);
    } else {
        project_cluster(&setup, false);
        if (setup.placement->front)
            set_up_whole_triangles(&setup, false);
        else
            set_up_whole_triangles(&setup, true);
    }
    raster_queue(tile);
}
