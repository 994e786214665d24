/* From a cloud to packed clusters, with ever thinner copies of it and the tree that ties them. */
#pragma once

#include "geometry/clusters.h"

/* Other points keep the clusters that lines have. */
static inline bool mesh_is_cloud(const struct mesh *mesh)
{
    return mesh->primitive == PRIMITIVE_POINTS && mesh->index_count >= CLOUD_FEWEST_POINTS &&
           !mesh->splats && !mesh_deforms(mesh) &&
           !(mesh_attributes(mesh) & ~(MESH_COLORS | MESH_NORMALS));
}

/* Fills in clusters that have only their first members. Nodes are complete but for their boxes. */
int point_tree_build(struct clusters *clusters, const struct mesh *mesh, struct pool *pool);
