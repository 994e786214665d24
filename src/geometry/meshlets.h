/* Primitives sorted into clusters, whose vertices are still numbers in the mesh. */
#pragma once

#include "geometry/clusters.h"
#include "geometry/submesh.h"

struct meshlets {
    uint32_t count, vertex_count;
    struct cluster *items; /* first_vertex counts within `sources` */
    uint32_t *sources;
};

/* Of a range of a submesh's triangles. */
int meshlets_init_triangles(struct meshlets *meshlets, const struct submesh *submesh,
                            uint32_t first, uint32_t count);
int meshlets_init_lines_or_points(struct meshlets *meshlets, const struct mesh *mesh);
void meshlets_finish(struct meshlets *meshlets);
