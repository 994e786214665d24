/* Each triangle that crosses the plane gives a segment. In a watertight mesh each ends just where
 * another begins, but the faces of CAD models are meshed apart and scans have holes. So loose ends
 * are joined to the nearest loose beginnings, in rounds that reach ever further, and a loop is kept
 * if little of it had to be made up. */
#include "geometry/contour.h"

#include <errno.h>

#include "base/hash.h"
#include "base/macros.h"
#include "geometry/detail.h"

enum { BRIDGING_ROUNDS = 7, MOST_CANDIDATES = 64 /* of one bucket */ };

static const uint32_t END = UINT32_MAX;
static const double FIRST_REACH = 1e-5, REACH_GROWTH = 8;
static const double MOST_BRIDGED = 0.15; /* of a loop's length */
static const double FLATNESS = 5e-5;     /* by which an outline may stray, to save corners */
static const double FARTHEST = 1e6;

struct contour_segment {
    struct outline_edge edge;
    uint32_t next, next_in_bucket;
    bool is_reached, is_walked;
};

struct slicing {
    struct contour *contour;
    const struct clusters *clusters;
    const struct affine *to_plane;
    bool is_mirrored, failed;
};

void contour_finish(struct contour *contour)
{
    ARRAY_FINISH(&contour->segments);
    ARRAY_FINISH(&contour->heads);
    ARRAY_FINISH(&contour->tails);
    ARRAY_FINISH(&contour->buckets);
    ARRAY_FINISH(&contour->edges);
}

static bool crosses_plane(void *data, struct box box)
{
    const double *row = ((const struct slicing *)data)->to_plane->m[2];
    const struct vec3 size = vec3_sub(box.high, box.low);
    const double height = vec3_dot((struct vec3){ row[0], row[1], row[2] }, box_center(box));
    const double span = fabs(row[0]) * size.x + fabs(row[1]) * size.y + fabs(row[2]) * size.z;
    return fabs(height + row[3]) <= span * 0.5001;
}

/* Always from below, so that both triangles of an edge find the very same point. */
static bool cut_edge(struct vec3 below, struct vec3 above, float point[2])
{
    const struct vec3 cut = vec3_mix(below, above, below.z / (below.z - above.z));
    const bool is_sound = fabs(cut.x) + fabs(cut.y) < FARTHEST;
    point[0] = is_sound ? (float)cut.x : 0;
    point[1] = is_sound ? (float)cut.y : 0;
    return is_sound;
}

static void slice_triangle(struct slicing *slicing, const struct vec3 corners[3])
{
    struct outline_edge edge = { 0 };
    float *const falling = slicing->is_mirrored ? edge.to : edge.from;
    float *const rising = slicing->is_mirrored ? edge.from : edge.to;
    bool is_sound = true;
    for (int i = 0; i < 3; i++) {
        const struct vec3 a = corners[i], b = corners[(i + 1) % 3];
        if ((a.z > 0) != (b.z > 0))
            is_sound &= a.z > 0 ? cut_edge(b, a, falling) : cut_edge(a, b, rising);
    }
    if (!is_sound || (edge.from[0] == edge.to[0] && edge.from[1] == edge.to[1]))
        return;
    struct contour_segment *segment = ARRAY_APPEND(&slicing->contour->segments);
    if (segment)
        *segment = (struct contour_segment){ .edge = edge, .next = END };
    slicing->failed |= !segment;
}

static void slice_cluster(struct slicing *slicing, const struct cluster *cluster)
{
    const struct cluster_vertex *vertices = &slicing->clusters->vertices[cluster->first_vertex];
    struct vec3 points[CLUSTER_VERTICES];
    uint64_t above = 0;
    for (uint32_t i = 0; i < cluster->vertex_count; i++) {
        points[i] = affine_point(slicing->to_plane, vec3_from_floats(vertices[i].position));
        above |= (uint64_t)(points[i].z > 0) << i;
    }
    for (uint32_t i = 0; i < cluster->primitive_count; i++) {
        const uint8_t a = cluster->corners[0][i], b = cluster->corners[1][i];
        const uint8_t c = cluster->corners[2][i];
        if (((above >> a ^ above >> b) | (above >> a ^ above >> c)) & 1)
            slice_triangle(slicing, (const struct vec3[]){ points[a], points[b], points[c] });
    }
}

static void slice_clusters(void *data, uint32_t first, uint32_t count)
{
    struct slicing *slicing = data;
    for (uint32_t i = first; i < first + count; i++)
        if (crosses_plane(slicing, cluster_box(slicing->clusters, i)))
            slice_cluster(slicing, &slicing->clusters->items[i]);
}

int contour_add(struct contour *contour, const struct clusters *clusters,
                const struct affine *to_plane)
{
    struct slicing slicing = { contour, clusters, to_plane, affine_determinant(to_plane) < 0 };
    const struct detail_query query = {
        .full = true, .reaches = crosses_plane, .take = slice_clusters, .data = &slicing
    };
    detail_select(clusters, &query);
    return slicing.failed ? -ENOMEM : 0;
}

static double gap_between(const float a[2], const float b[2])
{
    const double x = (double)a[0] - b[0], y = (double)a[1] - b[1];
    return sqrt(x * x + y * y);
}

/* Of the cell that lies so many cells from a point's own. */
static uint32_t *bucket_of(const struct contour *contour, const float point[2], double side,
                           int right, int up)
{
    const int64_t x = (int64_t)floor(point[0] / side) + right;
    const int64_t y = (int64_t)floor(point[1] / side) + up;
    const uint64_t hash = hash_word(hash_word(0, (uint64_t)x), (uint64_t)y);
    return &contour->buckets.items[hash & (contour->buckets.count - 1)];
}

static void fill_buckets(struct contour *contour, double side)
{
    for (contour->buckets.count = 1; contour->buckets.count < contour->heads.count;)
        contour->buckets.count *= 2;
    memset(contour->buckets.items, 0xff, contour->buckets.count * sizeof *contour->buckets.items);
    for (size_t i = 0; i < contour->heads.count; i++) {
        struct contour_segment *head = &contour->segments.items[contour->heads.items[i]];
        uint32_t *bucket = bucket_of(contour, head->edge.from, side, 0, 0);
        head->next_in_bucket = *bucket;
        *bucket = contour->heads.items[i];
    }
}

/* The nearest loose beginning, or END. With no reach it must lie at the very point. */
static uint32_t find_head(const struct contour *contour, const float point[2], double side,
                          double reach)
{
    const struct contour_segment *segments = contour->segments.items;
    const int cells = reach > 0 ? 3 : 1;
    uint32_t nearest = END;
    for (int cell = 0; cell < cells * cells; cell++) {
        uint32_t head =
            *bucket_of(contour, point, side, cell % cells - cells / 2, cell / cells - cells / 2);
        for (int i = 0; head != END && i < MOST_CANDIDATES; i++) {
            const double gap = gap_between(point, segments[head].edge.from);
            if (!segments[head].is_reached && gap <= reach) {
                nearest = head;
                reach = gap;
            }
            head = segments[head].next_in_bucket;
        }
    }
    return nearest;
}

static void join_within(struct contour *contour, double reach)
{
    struct contour_segment *segments = contour->segments.items;
    const double side = fmax(reach, FIRST_REACH);
    fill_buckets(contour, side);
    size_t tails = 0, heads = 0;
    for (size_t i = 0; i < contour->tails.count; i++) {
        struct contour_segment *tail = &segments[contour->tails.items[i]];
        tail->next = find_head(contour, tail->edge.to, side, reach);
        if (tail->next == END)
            contour->tails.items[tails++] = contour->tails.items[i];
        else
            segments[tail->next].is_reached = true;
    }
    for (size_t i = 0; i < contour->heads.count; i++)
        if (!segments[contour->heads.items[i]].is_reached)
            contour->heads.items[heads++] = contour->heads.items[i];
    contour->tails.count = tails;
    contour->heads.count = heads;
}

/* Marks all that follows a segment as walked. True if it comes back, with few gaps on the way. */
static bool walk_loop(struct contour_segment *segments, uint32_t first)
{
    double length = 0, bridged = 0;
    uint32_t at = first;
    for (; at != END && !segments[at].is_walked; at = segments[at].next) {
        struct contour_segment *segment = &segments[at];
        segment->is_walked = true;
        length += gap_between(segment->edge.from, segment->edge.to);
        if (segment->next != END)
            bridged += gap_between(segment->edge.to, segments[segment->next].edge.from);
    }
    return at == first && bridged <= MOST_BRIDGED * (length + bridged);
}

/* Draws an edge out for as long as the area between it and its points stays slight. */
static void extend_edge(struct contour *contour, const float point[2], double *twice_area)
{
    struct outline_edge *edge = &contour->edges.items[contour->edges.count - 1];
    const double x = (double)edge->to[0] - edge->from[0], y = (double)edge->to[1] - edge->from[1];
    *twice_area += fabs(x * (point[1] - edge->to[1]) - y * (point[0] - edge->to[0]));
    if (*twice_area > FLATNESS * gap_between(edge->from, point)) {
        memcpy(edge[1].from, edge->to, sizeof edge->to);
        edge = &contour->edges.items[contour->edges.count++];
        *twice_area = 0;
    }
    memcpy(edge->to, point, sizeof edge->to);
}

static void add_loop(struct contour *contour, uint32_t first)
{
    const struct contour_segment *segments = contour->segments.items;
    double twice_area = 0;
    contour->edges.items[contour->edges.count++] = segments[first].edge;
    for (uint32_t at = segments[first].next; at != first; at = segments[at].next) {
        extend_edge(contour, segments[at].edge.from, &twice_area);
        extend_edge(contour, segments[at].edge.to, &twice_area);
    }
    extend_edge(contour, segments[first].edge.from, &twice_area);
}

int contour_close(struct contour *contour)
{
    const size_t count = contour->segments.count;
    if (count == 0)
        return 0;
    if (!ARRAY_RESERVE(&contour->heads, count) || !ARRAY_RESERVE(&contour->tails, count) ||
        !ARRAY_RESERVE(&contour->buckets, 2 * count) || !ARRAY_RESERVE(&contour->edges, 2 * count))
        return -ENOMEM;
    contour->heads.count = contour->tails.count = count;
    for (uint32_t i = 0; i < count; i++)
        contour->heads.items[i] = contour->tails.items[i] = i;
    join_within(contour, 0);
    for (int round = 0; round < BRIDGING_ROUNDS && contour->tails.count > 0; round++)
        join_within(contour, FIRST_REACH * pow(REACH_GROWTH, round));
    for (uint32_t i = 0; i < count; i++)
        if (!contour->segments.items[i].is_walked && walk_loop(contour->segments.items, i))
            add_loop(contour, i);
    return 0;
}
