/* A sample of the vertices gives the core, where nine in ten lie along each axis. The subject grows
 * from there until empty space surrounds it. What is left is stray if there is little of it, and it
 * lies far enough out to matter. */
#include "scene/strays.h"

#include <stdlib.h>

#include "base/macros.h"
#include "geometry/vertices.h"
#include "scene/splat_body.h"

enum { SAMPLES = 128, OUTER_SAMPLES = SAMPLES / 20, FEWEST_PRIMITIVES = 100, MOST_ROUNDS = 8 };

/* The empty space around a subject, in sides of its core. */
static const double GAP = 0.5;
/* Strays make the whole at least this many times as large as the subject. */
static const double LEAST_GAIN = 2, LEAST_SPLAT_GAIN = 1.1;
/* Their share of the primitives, and of the area: a floor has few triangles, but is no stray. */
static const double MOST_SHARE = 0.03;

static double longest_side(struct box box)
{
    const struct vec3 size = vec3_sub(box.high, box.low);
    return fmax(fmax(size.x, size.y), size.z);
}

static struct box widen(struct box box, double margin)
{
    const struct vec3 all = { margin, margin, margin };
    return (struct box){ vec3_sub(box.low, all), vec3_add(box.high, all) };
}

static int compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

static struct vec3 sample_vertex(const struct clusters *clusters, uint64_t sample)
{
    if (!clusters->is_packed) {
        const struct cluster *last = &clusters->items[clusters->count - 1];
        const uint64_t count = last->first_vertex + last->vertex_count;
        return vec3_from_floats(clusters->vertices[count * sample / SAMPLES].position);
    }
    /* A cloud's strays have small clusters of their own, which must not get a full one's share. */
    const uint32_t point = sample % (CLUSTER_POINTS / 2);
    uint32_t index = (uint32_t)(clusters->count * sample / SAMPLES);
    while (index > 0 && cluster_vertex_count(clusters, index) <= point)
        index--;
    return cluster_position(clusters, index, point % cluster_vertex_count(clusters, index));
}

static struct box find_core(const struct clusters *clusters)
{
    float low[3], high[3], samples[SAMPLES][3], values[SAMPLES];
    for (uint32_t i = 0; i < SAMPLES; i++)
        vec3_to_floats(sample_vertex(clusters, i), samples[i]);
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < SAMPLES; i++)
            values[i] = samples[i][axis];
        qsort(values, SAMPLES, sizeof *values, compare_floats);
        low[axis] = values[OUTER_SAMPLES];
        high[axis] = values[SAMPLES - 1 - OUTER_SAMPLES];
    }
    return (struct box){ vec3_from_floats(low), vec3_from_floats(high) };
}

static struct box enclose_within(const struct clusters *clusters, struct box fence)
{
    struct box found = BOX_EMPTY;
    for (uint32_t i = 0; i < clusters->count; i++) {
        const bool adds_nothing = box_holds(found, cluster_box(clusters, i));
        for (uint32_t k = 0; !adds_nothing && k < cluster_vertex_count(clusters, i); k++) {
            const struct vec3 at = cluster_position(clusters, i, k);
            if (box_holds(fence, (struct box){ at, at }))
                found = box_include(found, at);
        }
    }
    return found;
}

static bool little_lies_outside(const struct clusters *clusters, struct box fence)
{
    double counts[2] = { 0 }, sizes[2] = { 0 }; /* outside and inside */
    /* A sample speaks for what is wholly inside, so that most of a large mesh is never read. */
    const uint32_t stride = DIVIDE_UP(clusters->count, SAMPLES);
    const bool is_packed = clusters->is_packed;
    for (uint32_t i = 0; i < clusters->count; i++) {
        const uint32_t weight = box_holds(fence, cluster_box(clusters, i)) ? stride : 1;
        if (i % weight)
            continue;
        const uint32_t count =
            is_packed ? cluster_vertex_count(clusters, i) : clusters->items[i].primitive_count;
        for (uint32_t k = 0; k < count; k++) {
            struct vec3 at[3];
            bool is_inside = true;
            for (int corner = 0; corner < 3; corner++) {
                at[corner] = cluster_position(
                    clusters, i, is_packed ? k : clusters->items[i].corners[corner][k]);
                is_inside &= box_holds(fence, (struct box){ at[corner], at[corner] });
            }
            counts[is_inside] += weight;
            sizes[is_inside] += weight * vec3_length(clusters->primitive == PRIMITIVE_TRIANGLES
                                                         ? triangle_normal(at[0], at[1], at[2])
                                                         : vec3_sub(at[1], at[0]));
        }
    }
    return counts[0] <= MOST_SHARE * counts[1] && sizes[0] <= MOST_SHARE * sizes[1];
}

static bool find_floaters(const struct clusters *clusters, struct box *subject)
{
    struct splat_body body;
    if (!splat_body_find(&clusters->splats, &body))
        return false;
    *subject = body.box;
    return longest_side(clusters->box) > LEAST_SPLAT_GAIN * longest_side(body.box);
}

bool strays_find(const struct clusters *clusters, struct box *subject)
{
    if (clusters->splats.count > 0)
        return find_floaters(clusters, subject);
    if (clusters->primitive_count < FEWEST_PRIMITIVES)
        return false;
    struct box known = find_core(clusters);
    const double gap = GAP * longest_side(known), whole = longest_side(clusters->box);
    for (int round = 0; gap > 0 && round < MOST_ROUNDS && whole > LEAST_GAIN * longest_side(known);
         round++) {
        const struct box fence = widen(known, gap), found = enclose_within(clusters, fence);
        if (box_holds(known, found)) {
            *subject = found;
            return little_lies_outside(clusters, fence);
        }
        known = box_unite(known, found);
    }
    return false;
}
