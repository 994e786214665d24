/* A triangle mesh and ever coarser copies of it, cut into meshlets, with the tree that ties them
 * together. Nodes are complete but for their boxes. */
#pragma once

#include "base/array.h"
#include "base/pool.h"
#include "geometry/meshlets.h"

struct hierarchy {
    ARRAY(struct detail_node) nodes;
    ARRAY(struct detail_link) links;
    ARRAY(struct meshlets) meshlets; /* of each link */
    uint32_t root_count, cluster_count;
};

/* A small mesh, or one that deforms, gets only its own level. Finish it after a failure too. */
int hierarchy_init(struct hierarchy *hierarchy, const struct mesh *mesh, struct pool *pool);
void hierarchy_finish(struct hierarchy *hierarchy);
