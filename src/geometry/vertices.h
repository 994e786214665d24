/* Work on all of a mesh's per-vertex arrays at once. */
#pragma once

#include <float.h>
#include <stddef.h>

#include "base/macros.h"
#include "geometry/mesh.h"

/* Makes vertex i a copy of the old vertex sources[i]. The indices are the caller's to change. */
int mesh_select_vertices(struct mesh *mesh, const uint32_t *sources, uint32_t count,
                         struct pool *pool);
/* Replaces each index by its entry in `numbers`. */
void mesh_renumber(struct mesh *mesh, const uint32_t *numbers, struct pool *pool);
int mesh_weld_with_pool(struct mesh *mesh, struct pool *pool);
/* If neighbouring triangles lie far apart in the arrays, reorders them and their vertices, so that
 * walks over the surface stay in the cache. */
int mesh_improve_locality(struct mesh *mesh, struct pool *pool);

/* For each vertex, the first one at the same position. NULL when memory runs out. */
uint32_t *mesh_find_places(const struct mesh *mesh, struct pool *pool);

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

/* atan2 for y >= 0, several times as fast as the C library's. The polynomial for the arc tangent up
 * to 1 is from Abramowitz and Stegun, 4.4.49, and is good to 2e-8. */
static inline float upper_angle(float y, float x)
{
    const float wide = fabsf(x), t = MIN(y, wide) / (MAX(y, wide) + FLT_MIN), u = t * t, v = u * u;
    const float low = 1 - 0.3333314528f * u + (0.1999355085f - 0.1420889944f * u) * v;
    const float high = 0.1065626393f - 0.0752896400f * u +
                       (0.0429096138f - 0.0161657367f * u + 0.0028662257f * v) * v;
    const float from_diagonal = (float)M_PI_4 - t * (low + high * v * v);
    const float from_upright = (float)M_PI_4 + copysignf(from_diagonal, wide - y);
    return (float)M_PI_2 - copysignf(from_upright, x);
}

/* In radians. `area` is that of the corner's triangle. */
static inline float mesh_corner_angle(const struct mesh *mesh, uint32_t corner, float area)
{
    const uint32_t first = corner - corner % 3;
    const struct vec3 at = mesh_corner_position(mesh, corner);
    const double along =
        vec3_dot(vec3_sub(mesh_corner_position(mesh, first + (corner + 1) % 3), at),
                 vec3_sub(mesh_corner_position(mesh, first + (corner + 2) % 3), at));
    return upper_angle(2 * area, (float)along);
}

static inline void floats_add(float sum[3], struct vec3 v)
{
    vec3_to_floats(vec3_add(vec3_from_floats(sum), v), sum);
}

/* Straight up, for a sum of no length. */
static inline void store_unit(struct vec3 sum, float normal[3])
{
    vec3_to_floats(vec3_length(sum) > 0 ? vec3_normalize(sum) : (struct vec3){ 0, 1, 0 }, normal);
}
