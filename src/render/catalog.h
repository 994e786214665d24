/* The numbers by which a frame knows the parts of a scene. They depend on the scene alone, so
 * ties in any order built on them fall the same way for any number of threads. */
#pragma once

#include "scene/scene.h"

enum {
    PRIMITIVE_BITS = 7, /* of a sample's id; the rest name a cluster */
    MAX_CLUSTERS = (1 << (31 - PRIMITIVE_BITS)) - 2,
};

/* A program is a material and what a mesh brings to it: fragments of one are shaded together. */
enum {
    PROGRAM_PRIMITIVE = 3, /* an enum primitive */
    PROGRAM_NORMALS = 4,
    PROGRAM_COLORS = 8,
    PROGRAM_VARIANTS = 16,
};

static inline uint32_t program_of(const struct draw *draw)
{
    const struct clusters *clusters = draw->clusters;
    return (uint32_t)draw->material * PROGRAM_VARIANTS + clusters->primitive +
           (clusters->attributes & MESH_NORMALS ? PROGRAM_NORMALS : 0) +
           (clusters->attributes & MESH_COLORS ? PROGRAM_COLORS : 0);
}

/* Where culling starts a task: at a group of one draw's clusters. */
struct cull_start {
    uint32_t draw, group;
};

struct catalog {
    uint64_t identity;
    uint32_t cluster_count;
    ARRAY(uint32_t) first_clusters;  /* each draw's first serial number */
    ARRAY(struct cull_start) starts; /* one more than there are tasks */
};

/* Costs nothing while the scene stays the same. Gives -E2BIG past MAX_CLUSTERS. */
int catalog_update(struct catalog *catalog, const struct scene *scene);
void catalog_finish(struct catalog *catalog);
