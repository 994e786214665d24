/* Finds the point that a ray is aimed at. */
#pragma once

#include "geometry/clusters.h"

/* All in the mesh's own space. */
struct point_aim {
    struct vec3 origin, direction;
    double slope;    /* by which the ray may miss a point that is too small to close a surface */
    double farthest; /* in lengths of the direction */
    struct half_space cut; /* what it holds is not there */
};

struct point_hit {
    double distance;
    struct vec3 position;
    struct vec3 normal; /* towards the ray's origin, if the points have none */
};

/* For clusters of points, packed or not. */
bool points_trace(const struct clusters *clusters, const struct point_aim *aim,
                  struct point_hit *hit);
