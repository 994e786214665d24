/* Light that arrives from all around, prepared for shading.
 *
 * Directions map to a square by the octahedral fold: with p = d / (|x| + |y| + |z|), the upper
 * half (y >= 0) has (s, t) = (p.x, p.z), the lower ((1 - |p.z|) sign p.x, (1 - |p.x|) sign p.z),
 * and (u, v) = (s, t) / 2 + 1 / 2. A texel's radiance is rgb * a * ENVIRONMENT_RANGE, each of the
 * four being (byte / 255) squared. */
#pragma once

#include "base/color.h"
#include "base/pool.h"
#include "scene/texture.h"

enum { ENVIRONMENT_RANGE = 64, ENVIRONMENT_LEVELS = 6, ENVIRONMENT_PATCHES = 1024 };

struct environment_patch {
    float direction[3];
    struct color flux; /* its radiance times its solid angle */
};

struct environment {
    /* Level i is blurred by the GGX lobe of roughness i / (ENVIRONMENT_LEVELS - 1). */
    struct texture *glossy;
    /* One sharp level for backgrounds and mirrors; NULL where glossy's first level will do. */
    struct texture *sharp;
    /* The radiance of a white matt surface with unit normal (x, y, z): coefficients of
     * 1, x, y, z, xy, yz, zx, xx - zz and yy. */
    struct color diffuse[9];
    /* All of its light, coarsely, for tracing. */
    struct environment_patch patches[ENVIRONMENT_PATCHES];
};

/* Each gives 0 or -ENOMEM. Images may hold sRGB pixels or radiance. `pool` may be NULL. */
int environment_init_studio(struct environment *environment, struct pool *pool);
int environment_init_sky(struct environment *environment, struct pool *pool);
int environment_init_panorama(struct environment *environment, const struct image *image,
                              struct pool *pool);
/* The faces are +x, -x, +y, -y, +z and -z, as in OpenGL. */
int environment_init_cube(struct environment *environment, const struct image faces[6],
                          struct pool *pool);
void environment_finish(struct environment *environment);
