/* The triangles that light is traced among: a copy, no finer than the tracer can use, in a box
 * that starts at the origin and whose longest side is 1. */
#pragma once

#include <stdatomic.h>

#include "base/array.h"
#include "geometry/clusters.h"
#include "scene/indirect/lanes.h"
#include "scene/material.h"

enum facet_flag {
    FACET_CASTS = 1 << 0, /* light stops at it */
    FACET_TWO_SIDED = 1 << 1,
    FACET_SIMPLIFIED = 1 << 2, /* it stands for finer ones, whose normals stray from its own */
};

/* Neither has padding, so that their bytes can name an entry in the cache. */
struct facet {
    float4 corners[3]; /* x, y and z of each */
};

struct facet_look {
    uint32_t normals[3]; /* direction_pack() */
    float face[3];       /* its own normal */
    uint16_t flags, facing;
    struct color albedo;
};

struct facets {
    ARRAY(struct facet) shapes;
    ARRAY(struct facet_look) looks;
};

/* A draw, with all that is needed of its material. What it points to never changes. */
struct facet_source {
    const struct clusters *clusters;
    struct clusters *copy; /* the same, if they are the source's own */
    struct affine to_box;
    uint32_t flags;
    struct color color;
    struct map map;
    const struct texture *texture; /* of the colour; may be NULL */
    uint8_t bytes[3];
};

/* Glass and cut-out leaves are shaded by other things, and shade nothing. */
static inline bool material_stops_light(const struct material *material)
{
    return material->alpha_mode == ALPHA_OPAQUE && material->transmission <= 0;
}

/* Leaves `clusters` and `to_box` to the caller. */
void facet_source_init(struct facet_source *source, const struct material *material);
/* For a mesh whose vertices may be moved. Gives 0 or -ENOMEM. */
int facet_source_copy_mesh(struct facet_source *source);
void facet_source_finish(struct facet_source *source);

/* Takes coarser levels of detail while there are more triangles than `wanted`. Gives 0, -ENOMEM,
 * -ECANCELED, or -E2BIG if far too many remain. Finish them after a failure too. */
int facets_init(struct facets *facets, const struct facet_source *sources, size_t source_count,
                uint32_t wanted, const atomic_bool *cancelled);
void facets_finish(struct facets *facets);

/* Towards the front, and twice as long as the area. */
static inline struct vec3 facet_normal(const struct facet *facet)
{
    const float4 x = edges_of(facet->corners[0]), y = edges_of(facet->corners[1]);
    const float4 z = edges_of(facet->corners[2]);
    return vec3_cross((struct vec3){ x[0], y[0], z[0] }, (struct vec3){ x[1], y[1], z[1] });
}
