/* Cuts some thousands of neighbouring points into clusters. */
#pragma once

#include "geometry/clusters.h"

/* A point on its way into a cluster. */
struct loose_point {
    float position[3];
    uint32_t color, normal;
};

/* The arrays come from malloc; those of attributes that the cloud lacks are NULL. */
struct point_run {
    uint32_t count;
    struct point_cluster *clusters;
    struct point_words *colors, *normals;
    float spacing; /* the side of the square that each point usually has to itself */
};

struct point_packing {
    uint32_t attributes; /* a set of mesh_attribute */
    float gap_spacings;  /* a cluster's gap, in spacings of its points */
    float least_gap;
};

/* Reorders the points. Gives 0 or -ENOMEM; finish the run either way. */
int point_run_init(struct point_run *run, struct loose_point *points, uint32_t count,
                   struct point_packing packing);
void point_run_finish(struct point_run *run);
