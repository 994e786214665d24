/* Points are halved across their longest side at a multiple of CLUSTER_POINTS, which leaves the
 * clusters compact and all but one of them full. A cluster that a stray has stretched is then cut
 * again, since its sixteen bits would no longer tell its other points apart. */
#include "geometry/point_pack.h"

#include <errno.h>

#include "base/array.h"
#include "base/hash.h"
#include "geometry/float3.h"
#include "geometry/partition.h"

/* Spacing is judged from the circles that hold so many neighbours, around a few of the points. */
enum { NEIGHBOURS = 12, PROBES = 3 };

/* Both in usual spacings. Strays are no surface, and must not grow as if they were one. */
static const float LONGEST_SIDE = 256, WIDEST_SPACING = 1.5f;

struct point_span {
    struct loose_point *points;
    uint32_t count;
    float spacing;
};

struct point_spans {
    struct point_span *items;
    uint32_t count, capacity;
};

struct point_extent {
    float3 low, high;
    int longest;
};

static struct point_extent find_extent(const struct loose_point *points, uint32_t count)
{
    float3 low = float3_load(points->position), high = low;
    for (uint32_t i = 1; i < count; i++) {
        low = float3_min(float3_load(points[i].position), low);
        high = float3_max(float3_load(points[i].position), high);
    }
    const float3 size = high - low;
    const int wider = size[1] > size[0];
    return (struct point_extent){ low, high, size[2] > size[wider] ? 2 : wider };
}

static uint32_t partition(struct loose_point *points, uint32_t count, int axis, float offset)
{
    return PARTITION(points, count, axis, offset);
}

/* Hoare's selection: brings the lowest so many to the front. */
static void select_lowest(struct loose_point *points, uint32_t count, int axis, uint32_t wanted)
{
    while (wanted > 0 && wanted < count) {
        const float pivot = points[hash_word(count, wanted) % count].position[axis];
        uint32_t below = partition(points, count, axis, pivot);
        if (below > wanted) {
            count = below;
            continue;
        }
        if (below == 0)
            below = partition(points, count, axis, nextafterf(pivot, INFINITY));
        points += below;
        count -= below;
        wanted -= MIN(below, wanted);
    }
}

static int compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static float median(float *values, size_t count)
{
    qsort(values, count, sizeof *values, compare_floats);
    return values[count / 2];
}

/* Points at the very same place count as one. 0 if too few are left to tell. */
static float spacing_around(const struct loose_point *points, uint32_t count, float3 center)
{
    float nearest[NEIGHBOURS] = { [0 ... NEIGHBOURS - 1] = INFINITY };
    for (uint32_t i = 0; i < count; i++) {
        const float3 offset = float3_load(points[i].position) - center;
        float square = float3_dot(offset, offset);
        square = square > 0 ? square : INFINITY;
#pragma GCC unroll 16
        for (int k = NEIGHBOURS - 1; k > 0; k--)
            nearest[k] = MIN(nearest[k], MAX(nearest[k - 1], square));
        nearest[0] = MIN(nearest[0], square);
    }
    const float square = nearest[NEIGHBOURS - 1];
    return square < INFINITY ? sqrtf((float)M_PI / NEIGHBOURS * square) : 0;
}

static float measure_spacing(const struct loose_point *points, uint32_t count)
{
    float spacings[PROBES];
    for (uint32_t i = 0; i < PROBES; i++) {
        const float *center = points[hash_word(count, i) % count].position;
        spacings[i] = spacing_around(points, count, float3_load(center));
    }
    return median(spacings, PROBES);
}

static void cut_evenly(struct point_spans *spans, struct loose_point *points, uint32_t count)
{
    if (count <= CLUSTER_POINTS) {
        spans->items[spans->count++] =
            (struct point_span){ points, count, measure_spacing(points, count) };
        return;
    }
    const uint32_t half = DIVIDE_UP(count, CLUSTER_POINTS) / 2 * CLUSTER_POINTS;
    select_lowest(points, count, find_extent(points, count).longest, half);
    cut_evenly(spans, points, half);
    cut_evenly(spans, points + half, count - half);
}

/* As far as there is room for more clusters. */
static void cut_off_strays(struct point_spans *spans, float longest_side)
{
    for (uint32_t i = 0; i < spans->count && spans->count < spans->capacity;) {
        struct point_span *span = &spans->items[i];
        const struct point_extent extent = find_extent(span->points, span->count);
        const float low = extent.low[extent.longest], high = extent.high[extent.longest];
        const uint32_t below =
            high - low > longest_side
                ? partition(span->points, span->count, extent.longest, (low + high) / 2)
                : 0;
        if (below == 0) {
            i++;
            continue;
        }
        struct loose_point *rest = span->points + below;
        spans->items[spans->count++] =
            (struct point_span){ rest, span->count - below,
                                 measure_spacing(rest, span->count - below) };
        *span = (struct point_span){ span->points, below, measure_spacing(span->points, below) };
    }
}

static void pack_cluster(struct point_run *run, uint32_t index, struct point_span span, float gap)
{
    const struct point_extent extent = find_extent(span.points, span.count);
    const float3 center = (extent.low + extent.high) / 2;
    const float3 step = float3_max(extent.high - center, center - extent.low) / (float)POINT_STEPS;
    struct point_cluster *cluster = &run->clusters[index];
    *cluster = (struct point_cluster){ .gap = gap, .count = span.count };
    float3_store(center, cluster->center);
    float3_store(step, cluster->step);
    for (int axis = 0; axis < 3; axis++)
        for (uint32_t i = 0; step[axis] > 0 && i < span.count; i++) {
            const float steps = (span.points[i].position[axis] - center[axis]) / step[axis];
            cluster->steps[axis][i] = (int16_t)lrintf(CLAMP(steps, -POINT_STEPS, POINT_STEPS));
        }
    for (uint32_t i = 0; run->colors && i < span.count; i++)
        run->colors[index].words[i] = span.points[i].color;
    for (uint32_t i = 0; run->normals && i < span.count; i++)
        run->normals[index].words[i] = span.points[i].normal;
}

static int pack_spans(struct point_run *run, const struct point_spans *spans,
                      struct point_packing packing)
{
    run->count = spans->count;
    if (!(run->clusters = calloc(run->count, sizeof *run->clusters)) ||
        (packing.attributes & MESH_COLORS &&
         !(run->colors = calloc(run->count, sizeof *run->colors))) ||
        (packing.attributes & MESH_NORMALS &&
         !(run->normals = calloc(run->count, sizeof *run->normals))))
        return -ENOMEM;
    for (uint32_t i = 0; i < spans->count; i++) {
        const float spacing =
            CLAMP(spans->items[i].spacing, run->spacing, WIDEST_SPACING * run->spacing);
        pack_cluster(run, i, spans->items[i],
                     MAX(packing.gap_spacings * spacing, packing.least_gap));
    }
    return 0;
}

int point_run_init(struct point_run *run, struct loose_point *points, uint32_t count,
                   struct point_packing packing)
{
    const uint32_t even_count = DIVIDE_UP(count, CLUSTER_POINTS), most = even_count * 5 / 4 + 16;
    struct point_spans spans = { calloc(most, sizeof *spans.items), 0, most };
    float *spacings = calloc(even_count, sizeof *spacings);
    int result = -ENOMEM;
    *run = (struct point_run){ 0 };
    if (spans.items && spacings) {
        cut_evenly(&spans, points, count);
        for (uint32_t i = 0; i < even_count; i++)
            spacings[i] = spans.items[i].spacing;
        run->spacing = median(spacings, even_count);
        cut_off_strays(&spans, LONGEST_SIDE * run->spacing);
        result = pack_spans(run, &spans, packing);
    }
    free(spans.items);
    free(spacings);
    return result;
}

void point_run_finish(struct point_run *run)
{
    free(run->clusters);
    free(run->colors);
    free(run->normals);
    *run = (struct point_run){ 0 };
}
