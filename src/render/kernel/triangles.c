/* A cluster of triangles onto the tile, a vector at a time. */
#include "render/kernel/setup.h"

static void clip_one(struct cluster_setup *setup, const struct outcode_test *test,
                     uint32_t primitive)
{
    struct clip_vertex polygon[CLIP_MAX_VERTICES];
    for (int i = 0; i < 3; i++)
        polygon[i] = corner_for_clipping(setup, test, primitive, i);
    const int left = clip_triangle(polygon, setup->tile->pass->lens.far_depth);
    for (int i = 2; i < left; i++) {
        const struct screen_vertex fan[] = { corner_from_clipped(setup, &polygon[0]),
                                             corner_from_clipped(setup, &polygon[i - 1]),
                                             corner_from_clipped(setup, &polygon[i]) };
        enqueue_any(setup, 1, fan, isplat(setup->first_id + (int32_t)primitive));
    }
}

static void set_up_with_clipping(struct cluster_setup *setup)
{
    for (uint32_t first = 0; first < setup->cluster->primitive_count; first += LANES) {
        const struct outcode_test test = test_outcodes(setup, first);
        if (test.whole)
            enqueue_any(setup, test.whole, test.corners, test.id);
        EACH_BIT (lane, test.crossing)
            clip_one(setup, &test, first + lane);
    }
}

/* Most are dropped, so the first loop keeps only the numbers of the rest and of their corners. */
INLINE void set_up_whole(const struct cluster_setup *restrict setup, bool both_sides)
{
    const struct vertex_table *table = &setup->table;
    struct triangle_queue *queue = &setup->tile->queue;
    const uint8_t *corners[] = { corner_indices(setup, 0), corner_indices(setup, 1),
                                 corner_indices(setup, 2) };
    int32_t numbers[QUEUE_LENGTH], bounds[QUEUE_LENGTH];
    size_t kept = 0;
    /* Lanes past the end have three equal corners, and so no area. */
    for (size_t first = 0; first < setup->cluster->primitive_count; first += LANES) {
        const vi a = load_bytes(corners[0] + first), b = load_bytes(corners[1] + first);
        const vi c = load_bytes(corners[2] + first);
        const struct triangle_test test = test_triangles(
            setup, table_fetch(table, a), table_fetch(table, b), table_fetch(table, c), both_sides);
        vi others = b << 8 | c << 16;
        if (both_sides)
            others = iselect(test.clockwise, others, c << 8 | b << 16);
        const uint32_t lanes = mask_bits(test.kept);
        istore(numbers + kept,
               compress(lanes, a | others | (lane_numbers() + (int32_t)first) << 24));
        istore(bounds + kept, compress(lanes, test.bounds));
        kept += (size_t)__builtin_popcount(lanes);
    }
    for (size_t first = 0; first < kept; first += LANES) {
        const vi packed = iload(numbers + first);
        UNROLLED
        for (int i = 0; i < 3; i++) {
            const struct screen_vertex corner = table_fetch(table, packed >> 8 * i);
            istore(queue->x[i] + first, corner.x);
            istore(queue->y[i] + first, corner.y);
            istore(queue->depth[i] + first, (vi)corner.depth);
        }
        istore(queue->id + first, (packed >> 24) + setup->first_id);
        istore(queue->bounds + first, iload(bounds + first));
    }
    queue->count = (uint32_t)kept;
}

/* Where a smooth sheet is cut into small triangles, most pixels hold two or three, which would all
 * be shaded alike. Not so those below a pixel, which average out detail, or those seen edge-on,
 * whose planes run wild at a pixel's centre. Large ones have few such pixels to save. */
static void mark_merging(struct triangle_queue *queue, const struct lens *lens)
{
    const float least_pixels = 0.25f, most_pixels = 64, steepest = 2.5f;
    const float step = steepest * lens->ray_step[0] / SUBPIXELS;
    for (uint32_t i = 0; i < queue->count; i += LANES) {
        const vf depth = vload(queue->depth[0] + i);
        v3 sides[2];
        UNROLLED
        for (int k = 0; k < 2; k++)
            sides[k] = (v3){ to_float(iload(queue->x[k + 1] + i) - iload(queue->x[0] + i)),
                             to_float(iload(queue->y[k + 1] + i) - iload(queue->y[0] + i)),
                             vload(queue->depth[k + 1] + i) - depth };
        const v3 normal = v3_cross(sides[0], sides[1]);
        const vf limit =
            normal.z * step * (lens->perspective ? depth : splat((float)lens->view_to_clip[2][2]));
        const mask merges = vless(normal.x * normal.x + normal.y * normal.y, limit * limit) &
                            vless(splat(2 * least_pixels * SUBPIXELS * SUBPIXELS), normal.z) &
                            vless(normal.z, splat(2 * most_pixels * SUBPIXELS * SUBPIXELS));
        const vi id = iload(queue->id + i);
        istore(queue->id + i, iselect(merges, id | ID_MERGES, id));
    }
}

void triangles_raster(struct tile *tile, const struct binned_cluster *binned, struct rect area)
{
    struct cluster_setup setup;
    setup_begin(&setup, tile, binned, area);
    if (binned->needs_clipping) {
        project_cluster(&setup, true);
        set_up_with_clipping(&setup);
    } else {
        project_cluster(&setup, false);
        if (setup.instance->front)
            set_up_whole(&setup, false);
        else
            set_up_whole(&setup, true);
        if (binned->may_merge && binned->cluster->is_smooth)
            mark_merging(&tile->queue, &tile->pass->lens);
    }
    raster_queue(tile);
}
