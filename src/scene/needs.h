/* What scene_prepare has to make of each mesh, which depends on the materials that it is drawn
 * with. Nothing else about the scene may change a mesh's clusters: the cache is keyed by this. */
#pragma once

#include "scene/scene.h"

struct mesh_needs {
    bool is_drawn;
    bool edges[EDGE_SET_COUNT];
    int8_t tangent_uv; /* the set that its normal maps use, or NONE */
};

/* One for each geometry, from malloc; NULL when memory runs out. It reads no vertices. */
struct mesh_needs *scene_find_mesh_needs(const struct scene *scene);
