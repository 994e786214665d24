/* How far a simplified submesh strays from the original, in shape and in looks. */
#pragma once

#include "geometry/clusters.h"
#include "geometry/float3.h"
#include "geometry/submesh.h"

/* A wedge is all the vertices that differ in nothing but their normals and tangents. */
struct simplification {
    const struct submesh *submesh;
    float3 positions[SUBMESH_CORNERS]; /* of the submesh's vertices, moved and scaled to about 1 */
    float3 normals[SUBMESH_CORNERS];
    uint32_t wedges[SUBMESH_CORNERS];  /* of each vertex */
    uint16_t members[SUBMESH_CORNERS]; /* of each wedge, one vertex */
    uint16_t others[SUBMESH_CORNERS];  /* of each vertex, the next in its wedge, in a ring */
    uint32_t wedge_count;
    uint32_t indices[SUBMESH_CORNERS]; /* what is left, as the submesh's vertices */
    uint32_t index_count;
};

/* In the units of `positions`. Gives 0 or -ENOMEM. */
int deviation_measure(const struct simplification *state, float errors[MEASURE_COUNT]);
