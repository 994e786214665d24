/* Work on all of a mesh's per-vertex arrays at once. */
#pragma once

#include <stddef.h>

#include "geometry/mesh.h"

/* Makes vertex i a copy of the old vertex sources[i]. The indices are the caller's to change. */
int mesh_select_vertices(struct mesh *mesh, const uint32_t *sources, uint32_t count);

/* For each vertex, the first one at the same position. NULL when memory runs out. */
uint32_t *mesh_find_places(const struct mesh *mesh);

/* Never NULL for a count of zero, so that NULL can mean only that memory ran out. */
void *allocate_zeroed(size_t count, size_t item_size);

static inline struct vec3 mesh_corner_position(const struct mesh *mesh, uint32_t corner)
{
    return vec3_from_floats(mesh->positions[mesh->indices[corner]]);
}

/* Twice the triangle's area long. */
static inline struct vec3 triangle_normal(struct vec3 a, struct vec3 b, struct vec3 c)
{
    return vec3_cross(vec3_sub(b, a), vec3_sub(c, a));
}

static inline struct vec3 mesh_face_normal(const struct mesh *mesh, uint32_t triangle)
{
    return triangle_normal(mesh_corner_position(mesh, 3 * triangle),
                           mesh_corner_position(mesh, 3 * triangle + 1),
                           mesh_corner_position(mesh, 3 * triangle + 2));
}

/* In radians. `area` is that of the corner's triangle. */
static inline float mesh_corner_angle(const struct mesh *mesh, uint32_t corner, float area)
{
    const uint32_t first = corner - corner % 3;
    const struct vec3 at = mesh_corner_position(mesh, corner);
    const double along =
        vec3_dot(vec3_sub(mesh_corner_position(mesh, first + (corner + 1) % 3), at),
                 vec3_sub(mesh_corner_position(mesh, first + (corner + 2) % 3), at));
    return atan2f(2 * area, (float)along);
}

static inline void floats_add(float sum[3], struct vec3 v)
{
    vec3_to_floats(vec3_add(vec3_from_floats(sum), v), sum);
}
