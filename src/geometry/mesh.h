/* An indexed mesh as plain arrays: what files and shapes produce, and what clusters are cut from.
 * Functions that return int give 0 or -ENOMEM, and leave a mesh that mesh_finish can release.
 * A pool may be NULL, and the result is the same. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/pool.h"
#include "base/space.h"
#include "geometry/splat.h"

/* Each value is the number of indices that one primitive takes. */
enum primitive { PRIMITIVE_POINTS = 1, PRIMITIVE_LINES = 2, PRIMITIVE_TRIANGLES = 3 };

/* Twelve-sided cylinders come out round, and chamfers sharp. */
enum { MESH_DEFAULT_CREASE_DEGREES = 40 };

enum mesh_attribute {
    MESH_NORMALS = 1 << 0,
    MESH_TANGENTS = 1 << 1,
    MESH_UV0 = 1 << 2,
    MESH_UV1 = 1 << 3,
    MESH_COLORS = 1 << 4,
    MESH_SKIN = 1 << 5,
};

/* Offsets for every vertex; any array may be NULL. */
struct morph_target {
    float (*positions)[3];
    float (*normals)[3];
    float (*tangents)[3];
};

/* Every array comes from malloc and belongs to the mesh. Absent attributes are NULL. */
struct mesh {
    enum primitive primitive;
    uint32_t vertex_count, index_count, target_count;
    uint32_t *indices; /* counter-clockwise is the front */
    float (*positions)[3];
    float (*normals)[3];
    float (*tangents)[4]; /* as glTF: the bitangent is cross(normal, xyz) * w */
    float (*uvs[2])[2];   /* as glTF: (0, 0) is the image's top-left corner */
    uint8_t (*colors)[4]; /* sRGB, with linear alpha */
    uint16_t (*joints)[4];
    float (*weights)[4];
    struct morph_target *targets;

    /* Only points may be splats. They then have no other attribute, and each is drawn once. */
    struct splat *splats;
    /* For each splat, splat_harmonic_count times red, green and blue, in the order and with the
     * signs of the paper's code. NULL at degree 0. */
    int8_t *harmonics;
    uint32_t harmonic_degree;
    float harmonic_unit; /* what 1 in such a byte stands for */
};

/* Of one splat. */
static inline size_t mesh_harmonic_bytes(const struct mesh *mesh)
{
    return (size_t)3 * splat_harmonic_count(mesh->harmonic_degree);
}

static inline bool mesh_deforms(const struct mesh *mesh)
{
    return mesh->joints || mesh->target_count > 0;
}

/* Whether a mesh is so large a share of the work in hand that all workers should take it together,
 * and not each a mesh of its own. */
static inline bool mesh_needs_all_workers(const struct mesh *mesh, uint64_t all_indices,
                                          const struct pool *pool)
{
    return mesh->index_count > 1 << 15 &&
           mesh->index_count > all_indices / (4 * (uint64_t)pool_size(pool));
}

/* Allocates zeroed positions, indices and the given set of mesh_attribute. */
int mesh_init(struct mesh *mesh, enum primitive primitive, uint32_t vertex_count,
              uint32_t index_count, uint32_t attributes);
int mesh_init_splats(struct mesh *mesh, uint32_t count, uint32_t harmonic_degree);
void mesh_finish(struct mesh *mesh);
uint32_t mesh_attributes(const struct mesh *mesh);
struct box mesh_bounds(const struct mesh *mesh);

/* Merges vertices that are equal in every attribute, and drops unused ones. */
int mesh_weld(struct mesh *mesh);
/* Takes out the normals and tangents, and their offsets. */
void mesh_drop_normals(struct mesh *mesh);
/* Replaces the normals: averaged across edges that bend less than the crease angle, by position,
 * so that seams in other attributes do not show. Vertices are split along sharper edges. */
int mesh_generate_normals(struct mesh *mesh, double crease_degrees, struct pool *pool);
/* This and mesh_orient may reorder the triangles. */
int mesh_generate_tangents(struct mesh *mesh, uint32_t uv_set, struct pool *pool);
/* As mesh_generate_normals, but first turns triangles over to agree with their neighbours, so that
 * each closed shell faces outwards and each open one the way that most of it did. Also gives what
 * mesh_is_solid then would. */
int mesh_orient(struct mesh *mesh, double crease_degrees, struct pool *pool, bool *solid);
/* Whether the surface is closed and consistently wound outwards, so that no back face can show. */
int mesh_is_solid(const struct mesh *mesh, struct pool *pool, bool *solid);

/* Cuts a polygon, perhaps concave or slightly bent, into corner_count - 2 triangles of the same
 * winding. `corners` and the 3 * (corner_count - 2) entries of `triangles` index `positions`. */
int polygon_triangulate(const float (*positions)[3], const uint32_t *corners, uint32_t corner_count,
                        uint32_t *triangles);
