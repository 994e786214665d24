#include "render/clip.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "render/grid.h"

static const double GUARD = (double)GUARD_BAND * SUBPIXELS;

/* Positive inside. */
static double distance_to(int plane, const double position[4], float far_depth)
{
    const double w = position[3];
    if (plane < 4)
        return GUARD * w + (plane & 1 ? -1 : 1) * position[plane / 2];
    return plane == 4 ? w - position[2] : position[2] - far_depth * w;
}

/* Where the way from one vertex to another meets a plane, from 0 to 1. */
static double crossing(const struct clip_vertex *from, const struct clip_vertex *to, int plane,
                       float far_depth)
{
    const double start = distance_to(plane, from->position, far_depth);
    const double end = distance_to(plane, to->position, far_depth);
    return fmin(fmax(start / (start - end), 0), 1);
}

static struct clip_vertex vertex_between(const struct clip_vertex *from,
                                         const struct clip_vertex *to, double t, float far_depth)
{
    struct clip_vertex cut = { 0 };
    for (int i = 0; i < 4; i++)
        cut.position[i] = from->position[i] + t * (to->position[i] - from->position[i]);
    const double scale = 1 / cut.position[3];
    cut.x = (int32_t)lrint(fmin(fmax(cut.position[0] * scale, -GUARD), GUARD));
    cut.y = (int32_t)lrint(fmin(fmax(cut.position[1] * scale, -GUARD), GUARD));
    cut.depth = (float)fmin(fmax(cut.position[2] * scale, far_depth), 1);
    return cut;
}

/* Always from the inside outwards, so that both triangles of an edge cut it at the same point. */
static struct clip_vertex cut_edge(const struct clip_vertex *inside,
                                   const struct clip_vertex *outside, int plane, float far_depth)
{
    struct clip_vertex cut =
        vertex_between(inside, outside, crossing(inside, outside, plane, far_depth), far_depth);
    for (int later = plane + 1; later < CLIP_PLANES; later++)
        cut.outside |= (uint32_t)(distance_to(later, cut.position, far_depth) < 0) << later;
    return cut;
}

static bool all_finite(const struct clip_vertex *vertices, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        for (int axis = 0; axis < 4; axis++)
            sum += vertices[i].position[axis];
    return isfinite(sum);
}

int clip_triangle(struct clip_vertex vertices[CLIP_MAX_VERTICES], float far_depth)
{
    int count = all_finite(vertices, 3) ? 3 : 0;
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        uint32_t outside = 0;
        for (int i = 0; i < count; i++)
            outside |= vertices[i].outside;
        if (!(outside >> plane & 1))
            continue;
        struct clip_vertex kept[2 * CLIP_MAX_VERTICES];
        int kept_count = 0;
        for (int i = 0; i < count; i++) {
            const struct clip_vertex *a = &vertices[i], *b = &vertices[(i + 1) % count];
            const bool a_outside = a->outside >> plane & 1, b_outside = b->outside >> plane & 1;
            if (!a_outside)
                kept[kept_count++] = *a;
            if (a_outside != b_outside)
                kept[kept_count++] =
                    cut_edge(a_outside ? b : a, a_outside ? a : b, plane, far_depth);
        }
        count = MIN(kept_count, CLIP_MAX_VERTICES);
        memcpy(vertices, kept, (size_t)count * sizeof *vertices);
    }
    return count;
}

int clip_line(struct clip_vertex ends[2], float far_depth)
{
    if (!all_finite(ends, 2) || ends[0].outside & ends[1].outside)
        return 0;
    const struct clip_vertex first = ends[0], last = ends[1];
    double enters = 0, leaves = 1;
    for (int plane = 0; plane < CLIP_PLANES; plane++) {
        if (first.outside >> plane & 1)
            enters = fmax(enters, crossing(&first, &last, plane, far_depth));
        if (last.outside >> plane & 1)
            leaves = fmin(leaves, crossing(&first, &last, plane, far_depth));
    }
    if (enters > leaves)
        return 0;
    if (first.outside)
        ends[0] = vertex_between(&first, &last, enters, far_depth);
    if (last.outside)
        ends[1] = vertex_between(&first, &last, leaves, far_depth);
    return 2;
}
