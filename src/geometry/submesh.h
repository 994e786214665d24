/* A few thousand triangles of a mesh with their vertices numbered afresh, so that all work on them
 * stays within one core's cache. */
#pragma once

#include "geometry/mesh.h"

enum { SUBMESH_TRIANGLES = 4096, SUBMESH_CORNERS = 3 * SUBMESH_TRIANGLES };

struct submesh {
    const struct mesh *mesh;
    uint32_t vertex_count, index_count;
    uint32_t indices[SUBMESH_CORNERS];
    uint32_t sources[SUBMESH_CORNERS]; /* the mesh's vertex behind each one */
    float positions[SUBMESH_CORNERS][3];
    uint16_t table[1 << 15]; /* by a hash of the source: vertex + 1 */
};

/* Takes the triangles of these numbers, in this order. */
void submesh_gather(struct submesh *submesh, const struct mesh *mesh, const uint32_t *triangles,
                    uint32_t count);
