/* The clusters of a point cloud: six bytes a point, and four more for a colour or a normal.
 *
 * They are all of one size and hold no offsets, so any bytes are safe to draw. A cloud from the
 * cache is therefore never read for the sake of checking it. */
#pragma once

#include <stdint.h>

#include "base/macros.h"

enum {
    CLUSTER_POINTS = 128,
    POINT_STEPS = INT16_MAX, /* from the centre of a cluster's box to its sides */
    /* Fewer points are markers and no scan. They keep their floats, and their size. */
    CLOUD_FEWEST_POINTS = 1024,
};

struct point_cluster {
    float center[3], step[3];
    float gap;      /* the side of the squares with which these points close their surface */
    uint32_t count; /* read it with point_cluster_count */
    int16_t steps[3][CLUSTER_POINTS];
};

/* A colour or a normal for each point, as in cluster_surface and cluster_vertex. */
struct point_words {
    uint32_t words[CLUSTER_POINTS];
};

static inline uint32_t point_cluster_count(const struct point_cluster *cluster)
{
    return CLAMP(cluster->count, 1, CLUSTER_POINTS);
}
