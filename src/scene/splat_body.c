/* A sample is sifted three times: by opacity, by how many neighbours each splat has, and along each
 * axis for clumps that lie apart. A landscape has no edge, so of that only the middle is kept. */
#include "scene/splat_body.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"

enum { FEWEST_SPLATS = 100, NEIGHBORS = 6, PROBES = 64 };

/* A splat is in the body if its neighbours are at most this many times as far as is usual. On a
 * surface, that is a ninth of the density. */
static const float MOST_SPACINGS = 3;
/* A clump is apart beyond a gap of this many sides of the rest, if it is at most this share. */
static const float GAP = 0.5f, CLUMP_SHARE = 0.05f;
/* In radii of the ball that holds half of the splats: how wide a landscape is, and its middle. */
static const float LANDSCAPE_RADII = 7, MIDDLE_RADII = 1.25f;

static int compare_floats(const void *a, const void *b)
{
    const float first = *(const float *)a, second = *(const float *)b;
    return (first > second) - (first < second);
}

/* Sorts the values. */
static float quantile(float *values, uint32_t count, float share)
{
    qsort(values, count, sizeof *values, compare_floats);
    return values[(uint32_t)(share * (float)(count - 1))];
}

static void keep_marked(struct splat_body *body, const bool *marks)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < body->count; i++)
        if (marks[i])
            memmove(body->centers[kept++], body->centers[i], sizeof *body->centers);
    body->count = kept;
}

/* Neighbours in the cloud's order are near, and so they are in the sample's. */
static void sample_opaque(const struct splat_cloud *cloud, struct splat_body *body)
{
    const struct splat_layout layout = splat_cloud_layout(cloud);
    const uint64_t count = MIN(cloud->count, BODY_SAMPLES);
    float roots[BODY_SAMPLES] = { 0 }, sorted[BODY_SAMPLES]; /* of the opacities */
    body->count = 0;
    for (uint64_t i = 0; i < count; i++) {
        const uint64_t first = cloud->count * i / count, end = cloud->count * (i + 1) / count;
        const uint32_t index = (uint32_t)(first + hash_word(hash_word(0, i), 0) % (end - first));
        const struct splat_group *group =
            splat_group_at(cloud, layout.levels, index / GROUP_SPLATS);
        float *center = body->centers[body->count];
        for (int axis = 0; axis < 3; axis++)
            center[axis] = group->position[axis][index % GROUP_SPLATS];
        roots[body->count] = sorted[body->count] = group->opacity[index % GROUP_SPLATS];
        body->count += isfinite(center[0] + center[1] + center[2]);
    }
    /* A quarter of the opacity that the best tenth have. */
    const float least = body->count > 0 ? quantile(sorted, body->count, 0.9f) / 2 : 0;
    bool marks[BODY_SAMPLES];
    for (uint32_t i = 0; i < body->count; i++)
        marks[i] = roots[i] >= least;
    keep_marked(body, marks);
}

static float distance_squared(const float a[3], const float b[3])
{
    const float x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return x * x + y * y + z * z;
}

/* How far away the last of its neighbours is, for a splat of the denser half. */
static float usual_spacing(const struct splat_body *body)
{
    float spacings[PROBES];
    for (uint32_t probe = 0; probe < PROBES; probe++) {
        float nearest[NEIGHBORS + 2]; /* in order, from itself on */
        for (int i = 0; i <= NEIGHBORS; i++)
            nearest[i] = INFINITY;
        const float *from = body->centers[body->count * probe / PROBES];
        for (uint32_t i = 0; i < body->count; i++) {
            const float distance = distance_squared(from, body->centers[i]);
            int at = NEIGHBORS + 1;
            for (; at > 0 && nearest[at - 1] > distance; at--)
                nearest[at] = nearest[at - 1];
            nearest[at] = distance;
        }
        spacings[probe] = sqrtf(nearest[NEIGHBORS]);
    }
    return quantile(spacings, PROBES, 0.35f);
}

static void keep_dense(struct splat_body *body, float reach)
{
    bool marks[BODY_SAMPLES];
    for (uint32_t i = 0; i < body->count; i++) {
        uint32_t found = 0;
        for (uint32_t k = 0, at = i - MIN(i, NEIGHBORS); k < body->count && found <= NEIGHBORS;
             k++) {
            found += distance_squared(body->centers[i], body->centers[at]) <= reach * reach;
            at = at + 1 < body->count ? at + 1 : 0;
        }
        marks[i] = found > NEIGHBORS;
    }
    keep_marked(body, marks);
}

/* From the middle of each axis outwards, as far as there is no gap. */
static struct box enclose_connected(const struct splat_body *body)
{
    float sorted[3][BODY_SAMPLES], low[3], high[3], side = 0;
    const uint32_t outer = (uint32_t)(CLUMP_SHARE * (float)body->count), last = body->count - 1;
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < body->count; i++)
            sorted[axis][i] = body->centers[i][axis];
        qsort(sorted[axis], body->count, sizeof(float), compare_floats);
        side = MAX(side, sorted[axis][last - outer] - sorted[axis][outer]);
    }
    for (int axis = 0; axis < 3; axis++) {
        const float *values = sorted[axis];
        uint32_t first = outer, end = last - outer;
        while (first > 0 && values[first] - values[first - 1] <= GAP * side)
            first--;
        while (end < last && values[end + 1] - values[end] <= GAP * side)
            end++;
        low[axis] = values[first];
        high[axis] = values[end];
    }
    return (struct box){ vec3_from_floats(low), vec3_from_floats(high) };
}

static void keep_middle_of_landscape(struct splat_body *body)
{
    float values[BODY_SAMPLES], middle[3];
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < body->count; i++)
            values[i] = body->centers[i][axis];
        middle[axis] = quantile(values, body->count, 0.5f);
    }
    for (uint32_t i = 0; i < body->count; i++)
        values[i] = distance_squared(middle, body->centers[i]);
    const float radius = sqrtf(quantile(values, body->count, 0.5f));
    const struct box box = enclose_connected(body);
    const struct vec3 size = vec3_sub(box.high, box.low);
    const double wide = LANDSCAPE_RADII * radius;
    if ((size.x > wide) + (size.y > wide) + (size.z > wide) < 2)
        return;
    bool marks[BODY_SAMPLES];
    for (uint32_t i = 0; i < body->count; i++)
        marks[i] = sqrtf(distance_squared(middle, body->centers[i])) <= MIDDLE_RADII * radius;
    keep_marked(body, marks);
}

bool splat_body_find(const struct splat_cloud *cloud, struct splat_body *body)
{
    sample_opaque(cloud, body);
    const float spacing = body->count >= FEWEST_SPLATS ? usual_spacing(body) : 0;
    if (!(spacing > 0 && isfinite(spacing)))
        return false;
    const uint32_t opaque = body->count;
    keep_dense(body, MOST_SPACINGS * spacing);
    if (body->count == 0)
        return false;
    /* What thins out has surroundings, and what does not is all subject. */
    if ((float)(opaque - body->count) > CLUMP_SHARE * (float)opaque)
        keep_middle_of_landscape(body);
    /* With room for what the sample has missed. */
    const struct box box = enclose_connected(body);
    const struct vec3 margin = { spacing / 2, spacing / 2, spacing / 2 };
    body->box = (struct box){ vec3_sub(box.low, margin), vec3_add(box.high, margin) };
    return true;
}
