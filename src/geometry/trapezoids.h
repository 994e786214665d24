/* Cuts what closed outlines enclose into trapezoids. The outlines may touch, cross and nest in any
 * way: a point is inside if they wind around it counter-clockwise more often than clockwise. */
#pragma once

#include <stdint.h>

#include "base/array.h"

struct outline_edge {
    float from[2], to[2];
};

/* Each pair is at its bottom and at its top. */
struct trapezoid {
    float y[2], left[2], right[2];
};

/* A zeroed one is empty. It keeps its memory from one use to the next. */
struct trapezoids {
    ARRAY(struct trapezoid) found; /* from the bottom up, by their tops */
    ARRAY(struct swept_edge) edges;
    ARRAY(struct swept_edge *) active;
};

void trapezoids_finish(struct trapezoids *trapezoids);
/* Replaces `found`. Gives 0 or -ENOMEM. */
int trapezoids_find(struct trapezoids *trapezoids, const struct outline_edge *edges, size_t count);
