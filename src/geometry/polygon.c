/* Ear clipping in the plane of the polygon's Newell normal.
 *
 * Only a corner that is not convex can lie inside an ear, so those are kept in a grid. Clipping an
 * ear changes the prospects of its two neighbours alone, so only they are queued again. A polygon
 * that crosses itself runs out of ears; the rules are then eased until it is used up. */
#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"
#include "geometry/mesh.h"

enum { STACK_CORNERS = 32 };

enum rule { TRUE_EARS, FLAT_TOO, ANY_CONVEX, ANY };

static const uint32_t END = UINT32_MAX;

struct corner {
    double at[2];
    uint32_t vertex, previous, next;
    uint32_t next_in_cell, next_in_queue;
    uint32_t first_in_cell; /* of the cell with this corner's number: there are no more cells */
    bool queued, clipped;
};

struct polygon {
    struct corner *corners;
    uint32_t remaining, survivor;
    uint32_t queue_head, queue_tail;
    uint32_t side; /* of the grid */
    double low[2], cells_per_unit[2];
    uint32_t *triangles;
};

static double turn(const double a[2], const double b[2], const double c[2])
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static double turn_at(const struct polygon *polygon, const struct corner *corner)
{
    return turn(polygon->corners[corner->previous].at, corner->at,
                polygon->corners[corner->next].at);
}

/* Dropping an axis, unlike rotating, keeps points that are in line exactly in line. */
static void flatten(struct polygon *polygon, const float (*positions)[3], const uint32_t *vertices)
{
    const uint32_t count = polygon->remaining;
    const struct vec3 origin = vec3_from_floats(positions[vertices[0]]);
    struct vec3 sum = { 0 };
    for (uint32_t i = 1; i + 1 < count; i++) {
        const struct vec3 a = vec3_sub(vec3_from_floats(positions[vertices[i]]), origin);
        const struct vec3 b = vec3_sub(vec3_from_floats(positions[vertices[i + 1]]), origin);
        sum = vec3_add(sum, vec3_cross(a, b));
    }
    const double normal[3] = { sum.x, sum.y, sum.z };
    int axis = fabs(sum.x) > fabs(sum.y) ? 0 : 1;
    if (fabs(sum.z) >= fabs(normal[axis]))
        axis = 2;
    const int u = (axis + (normal[axis] < 0 ? 2 : 1)) % 3, v = 3 - axis - u;
    for (uint32_t i = 0; i < count; i++)
        polygon->corners[i] = (struct corner){
            .at = { positions[vertices[i]][u], positions[vertices[i]][v] },
            .vertex = vertices[i],
            .previous = (i + count - 1) % count,
            .next = (i + 1) % count,
            .first_in_cell = END,
        };
}

static uint32_t cell_along(const struct polygon *polygon, int axis, double at)
{
    const double cell = (at - polygon->low[axis]) * polygon->cells_per_unit[axis];
    return cell > 0 ? (uint32_t)MIN(cell, polygon->side - 1) : 0;
}

static void fill_grid(struct polygon *polygon)
{
    struct corner *corners = polygon->corners;
    polygon->side = (uint32_t)sqrt(polygon->remaining);
    for (int axis = 0; axis < 2; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (uint32_t i = 0; i < polygon->remaining; i++) {
            low = MIN(low, corners[i].at[axis]);
            high = MAX(high, corners[i].at[axis]);
        }
        polygon->low[axis] = low;
        polygon->cells_per_unit[axis] = high > low ? polygon->side / (high - low) : 0;
    }
    for (uint32_t i = 0; i < polygon->remaining; i++) {
        if (turn_at(polygon, &corners[i]) > 0)
            continue;
        const uint32_t cell = cell_along(polygon, 1, corners[i].at[1]) * polygon->side +
                              cell_along(polygon, 0, corners[i].at[0]);
        corners[i].next_in_cell = corners[cell].first_in_cell;
        corners[cell].first_in_cell = i;
    }
}

/* A corner at the very place of one of the ear's is the far side of a cut to a hole. */
static bool blocks(const double *const ear[3], const double at[2])
{
    for (int i = 0; i < 3; i++)
        if (turn(ear[i], ear[(i + 1) % 3], at) < 0 || (at[0] == ear[i][0] && at[1] == ear[i][1]))
            return false;
    return true;
}

static bool cell_blocks(struct polygon *polygon, uint32_t cell, const double *const ear[3])
{
    for (uint32_t *link = &polygon->corners[cell].first_in_cell; *link != END;) {
        struct corner *corner = &polygon->corners[*link];
        if (corner->clipped)
            *link = corner->next_in_cell;
        else if (blocks(ear, corner->at))
            return true;
        else
            link = &corner->next_in_cell;
    }
    return false;
}

static bool is_ear(struct polygon *polygon, const struct corner *tip, enum rule rule)
{
    const double bend = turn_at(polygon, tip);
    if (rule == ANY || (rule >= FLAT_TOO && bend == 0))
        return true;
    if (rule == ANY_CONVEX || !(bend > 0))
        return bend > 0;
    const double *const ear[3] = { polygon->corners[tip->previous].at, tip->at,
                                   polygon->corners[tip->next].at };
    uint32_t first[2], last[2];
    for (int k = 0; k < 2; k++) {
        first[k] = cell_along(polygon, k, MIN(ear[0][k], MIN(ear[1][k], ear[2][k])));
        last[k] = cell_along(polygon, k, MAX(ear[0][k], MAX(ear[1][k], ear[2][k])));
    }
    for (uint32_t y = first[1]; y <= last[1]; y++)
        for (uint32_t x = first[0]; x <= last[0]; x++)
            if (cell_blocks(polygon, y * polygon->side + x, ear))
                return false;
    return true;
}

static void enqueue(struct polygon *polygon, uint32_t index)
{
    struct corner *corner = &polygon->corners[index];
    if (corner->queued)
        return;
    corner->queued = true;
    corner->next_in_queue = END;
    if (polygon->queue_head == END)
        polygon->queue_head = index;
    else
        polygon->corners[polygon->queue_tail].next_in_queue = index;
    polygon->queue_tail = index;
}

static void clip(struct polygon *polygon, struct corner *tip)
{
    struct corner *previous = &polygon->corners[tip->previous];
    struct corner *next = &polygon->corners[tip->next];
    *polygon->triangles++ = previous->vertex;
    *polygon->triangles++ = tip->vertex;
    *polygon->triangles++ = next->vertex;
    previous->next = tip->next;
    next->previous = tip->previous;
    tip->clipped = true;
    polygon->survivor = tip->next;
    polygon->remaining--;
    enqueue(polygon, tip->previous);
    enqueue(polygon, tip->next);
}

static void clip_ears(struct polygon *polygon, enum rule rule)
{
    /* Every other corner first: ears then stay small, instead of fanning out from one place. */
    for (uint32_t parity = 0; parity < 2; parity++) {
        uint32_t index = polygon->survivor;
        for (uint32_t i = 0; i < polygon->remaining; i++, index = polygon->corners[index].next)
            if (i % 2 == parity)
                enqueue(polygon, index);
    }
    while (polygon->remaining > 3 && polygon->queue_head != END) {
        struct corner *tip = &polygon->corners[polygon->queue_head];
        polygon->queue_head = tip->next_in_queue;
        tip->queued = false;
        if (is_ear(polygon, tip, rule))
            clip(polygon, tip);
    }
}

int polygon_triangulate(const float (*positions)[3], const uint32_t *corners, uint32_t corner_count,
                        uint32_t *triangles)
{
    static const enum rule rules[] = { TRUE_EARS, TRUE_EARS, FLAT_TOO, FLAT_TOO, ANY_CONVEX, ANY };
    if (corner_count < 3)
        return 0;
    struct corner few[STACK_CORNERS];
    struct polygon polygon = {
        .corners = corner_count <= STACK_CORNERS ? few : calloc(corner_count, sizeof *few),
        .remaining = corner_count,
        .survivor = 1, /* so that a convex quadrilateral is cut from its first corner */
        .queue_head = END,
    };
    if (!polygon.corners)
        return -ENOMEM;
    polygon.triangles = triangles;
    flatten(&polygon, positions, corners);
    fill_grid(&polygon);
    for (size_t i = 0; i < COUNT_OF(rules) && polygon.remaining > 3; i++)
        clip_ears(&polygon, rules[i]);
    clip(&polygon, &polygon.corners[polygon.survivor]);
    if (polygon.corners != few)
        free(polygon.corners);
    return 0;
}
