/* Measurements of meshes, to hold against what arithmetic says they should be. */
#pragma once

#include "base/macros.h"
#include "geometry/vertices.h"
#include "harness.h"

static inline double measure_area(const struct mesh *mesh)
{
    double area = 0;
    for (uint32_t i = 0; i < mesh->index_count / 3; i++)
        area += vec3_length(mesh_face_normal(mesh, i)) / 2;
    return area;
}

static inline double measure_volume(const struct mesh *mesh)
{
    double volume = 0;
    for (uint32_t i = 0; i < mesh->index_count / 3; i++)
        volume += vec3_dot(mesh_corner_position(mesh, 3 * i), mesh_face_normal(mesh, i)) / 6;
    return volume;
}

/* The least cosine between a triangle's own normal and those of its corners. */
static inline double measure_normal_agreement(const struct mesh *mesh)
{
    double least = 1;
    for (uint32_t i = 0; i < mesh->index_count; i++)
        least = fmin(least, vec3_dot(vec3_normalize(mesh_face_normal(mesh, i / 3)),
                                     vec3_from_floats(mesh->normals[mesh->indices[i]])));
    return least;
}

static inline bool measure_solid(const struct mesh *mesh)
{
    bool solid;
    ck_assert_int_eq(mesh_is_solid(mesh, NULL, &solid), 0);
    return solid;
}
