/* A mesh as the renderer reads it: cut into clusters that are small enough to cull as one and to
 * transform in registers. Each cluster has its own run of vertices.
 *
 * The mesh's own clusters come first. Those of ever coarser copies may follow, level by level,
 * with a tree that says when to draw which. No array holds a pointer, so all can be kept in a file
 * and mapped. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "geometry/point_cluster.h"
#include "geometry/splat_cloud.h"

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
    uint16_t vertex_count;
    uint8_t primitive_count;
    uint8_t is_smooth; /* one sheet that faces one way, with no crease or seam in it */
};

/* A box, and a cone that holds the faces' normals. With d = center - eye, every face looks away if
 * dot(d, axis) * cosine - |cross(d, axis)| * sine > margin. */
struct cluster_bounds {
    float center[3][CLUSTER_GROUP], extent[3][CLUSTER_GROUP];
    float axis[3][CLUSTER_GROUP], cosine[CLUSTER_GROUP], sine[CLUSTER_GROUP], margin[CLUSTER_GROUP];
    union { /* again, so that culling need not touch the clusters */
        uint32_t first_vertex[CLUSTER_GROUP];
        float gap[CLUSTER_GROUP]; /* of packed points */
    };
};

#define DETAIL_NONE UINT32_MAX

/* An error is a length. While it is less than a pixel, the usual one cannot be noticed in soft
 * light, and the strict one hardly changes a picture in any light. */
enum detail_measure { MEASURE_USUAL, MEASURE_STRICT, MEASURE_COUNT };

/* Neighbouring clusters of one level, which were simplified together with their outline held.
 * A node is open, and needs its own clusters or finer ones, while the eye is so near to its sphere
 * that its error would show. The nodes that hold its simplified triangles are then open too. */
struct detail_node {
    float center[3], radius;
    float errors[MEASURE_COUNT]; /* of its simplified triangles */
    float low[3], high[3];       /* around its clusters and those of its descendants */
    uint32_t parent;             /* one of the nodes that link to it; always a later one */
    uint32_t first_link, link_count;
};

/* Those of a node's clusters that came from simplifying one finer node. */
struct detail_link {
    uint32_t first_cluster, cluster_count;
    uint32_t finer; /* DETAIL_NONE for the mesh's own clusters */
};

enum { DETAIL_MAX_LEVELS = 32 };

struct clusters {
    enum primitive primitive;
    uint32_t attributes;                           /* the source's mesh_attribute set */
    uint32_t count, vertex_count, primitive_count; /* of the mesh itself */
    uint32_t coarse_count, coarse_vertex_count;    /* of all further levels */
    uint32_t node_count, link_count;               /* 0 without further levels */
    uint32_t root_count;                           /* the last nodes, which are always open */
    bool deforms;
    bool is_packed; /* a cloud, which has `points` in place of items and vertices */
    bool borrowed;  /* the arrays are another's to release, and may be read-only */
    struct box box;
    struct cluster *items;
    struct cluster_bounds *bounds;    /* cluster i is lane i % CLUSTER_GROUP of i / CLUSTER_GROUP */
    struct cluster_vertex *vertices;  /* with CLUSTER_GROUP spare ones at the end */
    struct cluster_surface *surfaces; /* NULL without UVs, tangents and colours */
    float (*second_uvs)[2];           /* NULL without MESH_UV1 */
    uint32_t *sources; /* the mesh's vertex behind each one; NULL unless it deforms */
    struct detail_node *nodes;
    struct detail_link *links;
    struct point_cluster *points;
    struct point_words *point_colors, *point_normals; /* beside those; NULL without the attribute */
    /* Where there are any, these are drawn. The clusters are then only points at some of their
     * centres, the outermost among them, for measuring and framing. */
    struct splat_cloud splats;
};

enum { CLUSTER_ARRAY_COUNT = 13 };

struct cluster_array {
    void *member; /* the address of the pointer to it, within the struct */
    size_t size;  /* in bytes; 0 goes with a NULL pointer */
};

static inline struct box cluster_box(const struct clusters *clusters, uint32_t index)
{
    const struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
    const uint32_t i = index % CLUSTER_GROUP;
    const struct vec3 center = { bounds->center[0][i], bounds->center[1][i], bounds->center[2][i] };
    const struct vec3 extent = { bounds->extent[0][i], bounds->extent[1][i], bounds->extent[2][i] };
    return (struct box){ vec3_sub(center, extent), vec3_add(center, extent) };
}

static inline uint32_t cluster_vertex_count(const struct clusters *clusters, uint32_t index)
{
    return clusters->is_packed ? point_cluster_count(&clusters->points[index])
                               : clusters->items[index].vertex_count;
}

/* It lies within the cluster's box, whatever the bytes of packed points are. */
struct vec3 cluster_position(const struct clusters *clusters, uint32_t index, uint32_t vertex);

/* Their box, or for splats one around all that they cover. */
struct box clusters_covered(const struct clusters *clusters);

/* `pool` may be NULL; the result is the same. Finish the clusters after a failure too. */
int clusters_init(struct clusters *clusters, const struct mesh *mesh, struct pool *pool);
/* A copy whose vertices can be moved on their own. */
int clusters_init_copy(struct clusters *clusters, const struct clusters *source);
void clusters_finish(struct clusters *clusters);

/* The sizes follow from the members before `box`, and the splats' count and degree.
 * Each array starts on a cache line. */
void clusters_list_arrays(struct clusters *clusters,
                          struct cluster_array arrays[CLUSTER_ARRAY_COUNT]);
/* Gives zeroed arrays to clusters that have only their counts. */
int clusters_allocate(struct clusters *clusters);

/* Clusters from outside, with arrays of the listed sizes, are safe to use once they have passed
 * both checks. The first reads only the counts and the tree. The second reads a range of the
 * count + coarse_count clusters and their vertices, which lie in the same order; ranges may be
 * checked from any thread. Clusters that deform never pass. */
bool clusters_check_tree(const struct clusters *clusters);
bool clusters_check_range(const struct clusters *clusters, uint32_t first, uint32_t count);

/* After vertices have moved: refit each cluster, from any thread, and then the whole. */
void clusters_refit_one(struct clusters *clusters, uint32_t index);
void clusters_refit_box(struct clusters *clusters);
/* Refitting drops a cluster's cone, which costs more to find than it saves in one frame. */
void clusters_fit_cone(struct clusters *clusters, uint32_t index);

/* From a mesh's colour, with the table of srgb_tabulate_roots. */
static inline uint32_t cluster_pack_color(const uint8_t color[4], const uint8_t roots[256])
{
    return roots[color[0]] | roots[color[1]] << 8 | roots[color[2]] << 16 |
           (uint32_t)lrintf(sqrtf(255.0f * (float)color[3])) << 24;
}

/* Octahedral: two signed 16-bit coordinates, x in the low half. The length does not matter. */
uint32_t direction_pack(const float direction[3]);
void direction_unpack(uint32_t packed, float direction[3]);
