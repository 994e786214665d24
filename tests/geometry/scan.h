/* Dense meshes for the tests of clusters and their levels. */
#pragma once

#include "geometry/shapes.h"
#include "harness.h"

/* A bumpy ring, 2.7 across, with normals and with seams in its UVs. */
static inline struct mesh make_scan(uint32_t segments)
{
    struct mesh mesh;
    ck_assert_int_eq(shape_torus(&mesh, 1, 0.35, segments), 0);
    for (uint32_t i = 0; i < mesh.vertex_count; i++) {
        float *p = mesh.positions[i];
        const float bump = 1 + 0.01f * sinf(9 * p[0]) * sinf(11 * p[1] + 1) * sinf(10 * p[2]);
        for (int axis = 0; axis < 3; axis++)
            p[axis] *= bump;
    }
    ck_assert_int_eq(mesh_generate_normals(&mesh, 60, NULL), 0);
    return mesh;
}

static inline void shuffle_triangles(struct mesh *mesh)
{
    uint64_t seed = 7;
    for (uint32_t i = mesh->index_count / 3; i > 1; i--) {
        const uint32_t other = (uint32_t)(random_share(&seed) * i);
        for (uint32_t k = 0; k < 3; k++) {
            const uint32_t index = mesh->indices[3 * (i - 1) + k];
            mesh->indices[3 * (i - 1) + k] = mesh->indices[3 * other + k];
            mesh->indices[3 * other + k] = index;
        }
    }
}
