/* What a frame needs to know of a scene, and would work out the same way for every view. */
#pragma once

#include "render/selection.h"
#include "scene/scene.h"

/* A program is a material and what a mesh brings to it: fragments of one are shaded together. */
enum {
    PROGRAM_PRIMITIVE = 3, /* an enum primitive */
    PROGRAM_NORMALS = 4,
    PROGRAM_COLORS = 8,
    PROGRAM_TRACED = 16,
    PROGRAM_PACKED = 32, /* the points of a cloud */
    PROGRAM_VARIANTS = 64,
};

static inline uint32_t program_of(const struct draw *draw)
{
    const struct clusters *clusters = draw->clusters;
    return (uint32_t)draw->material * PROGRAM_VARIANTS + clusters->primitive +
           (clusters->attributes & MESH_NORMALS ? PROGRAM_NORMALS : 0) +
           (clusters->attributes & MESH_COLORS ? PROGRAM_COLORS : 0) +
           (draw->is_traced ? PROGRAM_TRACED : 0) + (clusters->is_packed ? PROGRAM_PACKED : 0);
}

/* Light that is worked out for each vertex or triangle shows how the surface is cut up. */
static inline bool draw_shows_triangles(const struct scene *scene, const struct draw *draw)
{
    const enum shading own = scene->materials.items[draw->material].shading;
    return (own != SHADING_INHERIT ? own : scene->settings.shading) != SHADING_PHONG;
}

struct catalog {
    uint64_t identity;
    bool has_splats;
    bool has_trees;              /* or caps, so each view makes its own selection */
    struct selection everything; /* otherwise, all clusters of all draws */
};

/* Costs nothing while the scene stays the same. Fails as selection_add does. */
int catalog_update(struct catalog *catalog, const struct scene *scene);
void catalog_finish(struct catalog *catalog);
