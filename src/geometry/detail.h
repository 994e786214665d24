/* Walks the tree of a mesh's clusters, at a cost that follows what is found. */
#pragma once

#include "geometry/clusters.h"

/* One pixel of a picture some 400 pixels high. Smaller ones get more detail than they need. */
#define DETAIL_STEEPEST_SLOPE 2e-3

/* All in the mesh's own space. An error goes unseen up to tolerance + slope * distance. */
struct detail_query {
    bool full; /* only the mesh's own clusters will do */
    enum detail_measure measure;
    struct vec3 eye;
    double tolerance, slope;
    /* Whether anything within a box can matter. */
    bool (*reaches)(void *data, struct box box);
    void (*take)(void *data, uint32_t first_cluster, uint32_t count);
    void *data;
};

/* Takes the coarsest clusters that show the mesh well enough. They meet without cracks. */
void detail_select(const struct clusters *clusters, const struct detail_query *query);
