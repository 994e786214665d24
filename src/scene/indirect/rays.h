/* Parallel rays from many surfels at once. */
#pragma once

#include "scene/indirect/surfels.h"

enum { GROUP_RAYS = 8 };

/* In a frame whose z is the bundle's axis. */
struct ray_group {
    _Alignas(CACHE_LINE_BYTES) float x[GROUP_RAYS], y[GROUP_RAYS], z[GROUP_RAYS];
    float sense[GROUP_RAYS];    /* 1 along the axis, or -1 against it */
    float distance[GROUP_RAYS]; /* to the nearest hit so far */
    int32_t facet[GROUP_RAYS];  /* that it hit, or NONE */
};

/* One worker's memory, for any number of bundles. A zeroed one is empty. */
struct ray_bundle {
    struct ray_group *groups;
    uint32_t *places;       /* of each source's ray, counted in lanes of the groups */
    ARRAY(uint32_t) starts; /* of each bin */
};

int ray_bundle_init(struct ray_bundle *bundle, const struct field_shape *shape);
void ray_bundle_finish(struct ray_bundle *bundle);

struct ray_sources {
    const struct surfel *surfels;
    const uint32_t *chosen; /* which of them */
    uint32_t count;
};

/* Each surfel sends one ray, along the axis or against it: whichever leaves its surface. */
static inline float ray_sense(const struct surfel *surfel, const float axis[3])
{
    return dot3(surfel->face, axis) < 0 ? -1 : 1;
}

/* Finds each ray's nearest facet, exactly. The axis has unit length. */
void ray_bundle_trace(struct ray_bundle *bundle, const struct ray_sources *sources,
                      const struct facets *facets, const struct field_shape *shape,
                      const float axis[3]);
