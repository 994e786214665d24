/* A scene's light as one view sees it: everything in view space, ready for the kernels. */
#pragma once

#include "render/indirect.h"
#include "render/lens.h"
#include "scene/scene.h"

struct shadows;

/* A shadow map, seen from the view. */
struct view_shadow {
    const float *depths; /* NULL: the light casts none */
    int32_t side, pitch;
    float to_map[4][4]; /* to texels and depth, before division by the last row */
    float texel;        /* the size of one, times the last row */
};

struct view_light {
    enum light_type type;
    struct color power;
    float position[3];
    float toward[3]; /* against the way its light travels */
    float attenuation[3];
    float inverse_range_squared; /* 0: no limit */
    float cone_cosine, cone_ramp;
    bool squares_ramp;
    struct view_shadow shadow;
};

/* What culling needs of each light, side by side. */
struct light_bounds {
    float position[3][SCENE_MAX_LIGHTS], toward[3][SCENE_MAX_LIGHTS];
    float range[SCENE_MAX_LIGHTS], cosine[SCENE_MAX_LIGHTS], sine[SCENE_MAX_LIGHTS];
};

/* The darkening of the ground below the scene. */
struct ground_shadow {
    const struct texture *texture; /* NULL: none */
    float to_map[3][4];            /* to u, v and the height above the ground */
    float darkness;
    float dark_from[2], dark_to[2]; /* the range of u and v in which the map is not clear */
    struct rect area;               /* of the screen, around that; empty without a texture */
};

struct lighting {
    struct color ambient;
    uint32_t light_count;
    bool cull_lights;
    bool has_pools; /* some light ends at a cone or a range, so that it may light only a few pixels
                     */
    struct view_light lights[SCENE_MAX_LIGHTS];
    struct light_bounds bounds;

    const struct environment *environment; /* may be NULL */
    float environment_intensity;
    float to_environment[3][3], to_world[3][3]; /* rotations */
    struct view_indirect indirect;

    float fog_start, fog_ramp;
    float depth_range[2]; /* of the scene's bounds, for the depth view */
    struct ground_shadow ground;
};

void lighting_init(struct lighting *lighting, const struct scene *scene, const struct lens *lens,
                   const struct shadows *shadows);
