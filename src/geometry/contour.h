/* The closed outlines in which the plane z = 0 meets meshes. Seen from +z they run
 * counter-clockwise around what is solid. Tolerances suit coordinates of about 1.
 * Functions that return int give 0 or -ENOMEM. */
#pragma once

#include "base/array.h"
#include "geometry/clusters.h"
#include "geometry/trapezoids.h"

/* A zeroed one is empty. It keeps its memory from one use to the next. */
struct contour {
    ARRAY(struct contour_segment) segments;
    ARRAY(uint32_t) heads, tails; /* segments that nothing leads to, and that lead to nothing */
    ARRAY(uint32_t) buckets;
    ARRAY(struct outline_edge) edges; /* the result */
};

void contour_finish(struct contour *contour);

static inline void contour_clear(struct contour *contour)
{
    contour->segments.count = contour->edges.count = 0;
}

/* Cuts triangles, which a matrix takes into the plane's space. */
int contour_add(struct contour *contour, const struct clusters *clusters,
                const struct affine *to_plane);
/* Joins all that has been added into `edges`. Cracks and small holes are bridged, and what stays
 * wide open, such as a sheet, is left out. */
int contour_close(struct contour *contour);
