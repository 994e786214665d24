/* A mesh as the renderer reads it: cut into clusters that are small enough to cull as one and to
 * transform in registers. Each cluster has its own run of vertices. */
#pragma once

#include <stdint.h>

#include "geometry/mesh.h"

enum {
    CLUSTER_VERTICES = 64,
    CLUSTER_PRIMITIVES = 128,
    CLUSTER_GROUP = 16, /* bounds are stored this many side by side: the widest vector */
};

/* Sixteen bytes each, so that one load fetches a vertex. */
struct cluster_vertex {
    float position[3];
    uint32_t normal; /* direction_pack() */
};

struct cluster_surface {
    float uv[2];
    uint32_t tangent; /* direction_pack(); bit 0 is set where the bitangent is mirrored */
    uint32_t color;   /* square roots of linear red, green, blue and alpha, from the low byte up */
};

struct cluster {
    uint8_t corners[3][CLUSTER_PRIMITIVES]; /* lines and points repeat their last corner */
    uint32_t first_vertex;
    uint16_t vertex_count, primitive_count;
};

/* A box, and a cone that holds the faces' normals. With d = center - eye, every face looks away if
 * dot(d, axis) * cosine - |cross(d, axis)| * sine > margin. */
struct cluster_bounds {
    float center[3][CLUSTER_GROUP], extent[3][CLUSTER_GROUP];
    float axis[3][CLUSTER_GROUP], cosine[CLUSTER_GROUP], sine[CLUSTER_GROUP], margin[CLUSTER_GROUP];
    uint32_t first_vertex[CLUSTER_GROUP]; /* again, so that culling need not touch the clusters */
};

struct clusters {
    enum primitive primitive;
    uint32_t attributes; /* the source's mesh_attribute set */
    uint32_t count, vertex_count, primitive_count;
    struct box box;
    struct cluster *items;
    struct cluster_bounds *bounds;    /* cluster i is lane i % CLUSTER_GROUP of i / CLUSTER_GROUP */
    struct cluster_vertex *vertices;  /* with CLUSTER_GROUP spare ones at the end */
    struct cluster_surface *surfaces; /* NULL without UVs, tangents and colours */
    float (*second_uvs)[2];           /* NULL without MESH_UV1 */
    uint32_t *sources; /* the mesh's vertex behind each one; NULL unless it deforms */
};

static inline struct box cluster_box(const struct clusters *clusters, uint32_t index)
{
    const struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t i = index % CLUSTER_GROUP;
    const struct vec3 center = { bounds->center[0][i], bounds->center[1][i], bounds->center[2][i] };
    const struct vec3 extent = { bounds->extent[0][i], bounds->extent[1][i], bounds->extent[2][i] };
    return (struct box){ vec3_sub(center, extent), vec3_add(center, extent) };
}

int clusters_init(struct clusters *clusters, const struct mesh *mesh);
/* A copy whose vertices can be moved on their own. */
int clusters_init_copy(struct clusters *clusters, const struct clusters *source);
void clusters_finish(struct clusters *clusters);

/* After vertices have moved: refit each cluster, from any thread, and then the whole. */
void clusters_refit_one(struct clusters *clusters, uint32_t index);
void clusters_refit_box(struct clusters *clusters);
/* Refitting drops a cluster's cone, which costs more to find than it saves in one frame. */
void clusters_fit_cone(struct clusters *clusters, uint32_t index);

/* Octahedral: two signed 16-bit coordinates, x in the low half. The length does not matter. */
uint32_t direction_pack(const float direction[3]);
void direction_unpack(uint32_t packed, float direction[3]);
