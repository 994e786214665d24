/* Fewer triangles over the same vertices. Open edges stay exactly as they are, so that a submesh
 * still meets its neighbours; seams of texture and colour stay seams. */
#pragma once

#include "geometry/clusters.h"
#include "geometry/submesh.h"

struct simplified {
    uint32_t *indices; /* of the mesh's vertices; from malloc */
    uint32_t index_count;
    float errors[MEASURE_COUNT];
};

/* Aims for this share of the triangles, and may leave more. It never leaves none. */
int submesh_simplify(const struct submesh *submesh, float share, struct simplified *result);
