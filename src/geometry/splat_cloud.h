/* Gaussian splats as the renderer reads them: in groups of sixteen that are near one another and
 * alike in size, each value side by side with the same of the others.
 *
 * Level 0 holds the splats themselves. In each further level one splat stands for four, so group g
 * stands for the groups 4g to 4g + 3 below it. No array holds a pointer or an index, so any bytes
 * are safe to draw, and all can be kept in a file and mapped. */
#pragma once

#include <stddef.h>

#include "base/macros.h"
#include "geometry/mesh.h"

enum {
    GROUP_SPLATS = 16,
    BOUNDS_GROUPS = 16, /* bounds are stored this many side by side */
    SPLAT_LEVELS = 4,
    SPLAT_BRANCHES = 4,
    MERGED_HARMONIC_DEGREE = 2, /* at most, to stay under 100 bytes a splat */
    HARMONIC_ZERO = 128,
    SPLAT_COLOR_BITS = 10,
    SPLAT_COLOR_ONE = 256, /* and also the code of 0, so that colours run from -1 to 3 */
};

/* A splat ends this many standard deviations out, where an opaque one is down to 1/255. */
#define SPLAT_REACH 3.3f
/* Square pixels that are added to each variance on screen (Kerbl et al., 2023). */
#define SPLAT_BLUR 0.3f

struct splat_group {
    float position[3][GROUP_SPLATS];
    /* The lower triangle of the covariance's Cholesky factor, row by row, as pairs of floats that
     * are cut to 16 bits. Unlike a covariance, it stays thin when it is rounded. */
    uint32_t shape[3][GROUP_SPLATS];
    uint32_t color[GROUP_SPLATS];  /* red in the low bits */
    uint8_t opacity[GROUP_SPLATS]; /* its square root; 0 in lanes that hold no splat */
    uint8_t harmonics[][3][GROUP_SPLATS];
};

/* Of a group, and of all those that it stands for. */
struct splat_bounds {
    float center[3][BOUNDS_GROUPS];
    float spread[3][BOUNDS_GROUPS]; /* half sides of a box around their centres */
    float extent[3][BOUNDS_GROUPS]; /* and of one around all that they cover */
    float grain[BOUNDS_GROUPS];     /* the size of what merging has blurred */
};

struct splat_cloud {
    uint32_t count, harmonic_degree;
    float harmonic_unit;
    uint8_t *groups;
    struct splat_bounds *bounds;
};

/* Where a level lies. Groups are numbered through all levels, with gaps between them. */
struct splat_level {
    uint32_t first_group, group_count, harmonic_degree;
    size_t offset, stride; /* in bytes */
};

struct splat_layout {
    struct splat_level levels[SPLAT_LEVELS];
    uint32_t bounds_count;
    size_t group_bytes;
};

static inline const struct splat_group *
splat_group_at(const struct splat_cloud *cloud, const struct splat_level *level, uint32_t index)
{
    return (const struct splat_group *)(cloud->groups + level->offset + index * level->stride);
}

/* Around all that a group covers. */
static inline struct box splat_group_box(const struct splat_cloud *cloud, uint32_t group)
{
    const struct splat_bounds *bounds = &cloud->bounds[group / BOUNDS_GROUPS];
    const uint32_t i = group % BOUNDS_GROUPS;
    const struct vec3 center = { bounds->center[0][i], bounds->center[1][i], bounds->center[2][i] };
    const struct vec3 extent = { bounds->extent[0][i], bounds->extent[1][i], bounds->extent[2][i] };
    return (struct box){ vec3_sub(center, extent), vec3_add(center, extent) };
}

/* It follows from the count and the degree. */
struct splat_layout splat_cloud_layout(const struct splat_cloud *cloud);

/* Fills the arrays, which have the sizes of the layout, from a mesh of splats. Gives 0 or -ENOMEM.
 * `pool` may be NULL; the result is the same. */
int splat_cloud_fill(struct splat_cloud *cloud, const struct mesh *mesh, struct pool *pool);

/* Points at some thousands of the splats' centres, with the outermost along each axis. */
int splat_sample_centers(struct mesh *centers, const struct mesh *mesh);

/* How far along a ray the splats first hide half of what lies behind; INFINITY if they never do.
 * Those whose centres lie in `cut` are left out. */
double splat_cloud_trace(const struct splat_cloud *cloud, struct vec3 origin, struct vec3 direction,
                         struct half_space cut);
