/* Shadow maps and the contact shadow on the ground. Each is drawn again only when its light or
 * something in the scene has moved. */
#pragma once

#include "render/workers.h"

enum {
    MAX_SHADOW_MAPS = 8, /* further lights cast no shadows */
    MAX_SHADOW_PASSES = MAX_SHADOW_MAPS + 1,
    SHADOW_PADDING = 16, /* floats after each row, so that rows fall into different cache sets */
    SHADOW_REACH = 5,    /* texels from a caster to the furthest point that it darkens */
    GROUND_SIDE = 128,
    GROUND_BLUR = 6, /* texels either way, for each of three passes */
};

struct shadow_map {
    int32_t light;
    uint64_t state, wanted_state; /* hashes of what it shows, and of what it is to show */
    struct lens lens;
    int32_t side;
    /* A row of depths, then one with the range of the 4 x 4 depths that start at each. */
    ARRAY(float) depths;
    struct pass pass;
};

/* Floats from a row of depths to the next. */
static inline int32_t shadow_pitch(int32_t side)
{
    return 2 * side + SHADOW_PADDING;
}

struct ground_map {
    bool in_use;
    struct box square; /* flat, in the world; v runs against z */
    struct shadow_map from_below;
    struct texture *texture;
    struct rect dark; /* the texels that are not 0; never those at the edge */
};

struct shadows {
    struct shadow_map maps[MAX_SHADOW_MAPS];
    uint32_t map_count;
    struct ground_map ground;
    uint64_t casters_state;
    struct box casters;
};

/* Aims the maps, and begins the passes of those that are stale. `camera` says which part of a wide
 * scene gets the shadows of directional lights. Fails as lod_select does. */
int shadows_plan(struct shadows *shadows, const struct scene *scene, const struct view *camera,
                 const struct catalog *catalog);
/* Returns the number of those passes. They are to be culled, and then drawn. */
uint32_t shadows_list_passes(struct shadows *shadows, struct pass *passes[MAX_SHADOW_PASSES]);
int shadows_draw(struct shadows *shadows, const struct render_workers *workers);
void shadows_finish(struct shadows *shadows);

/* NULL if that light casts none. */
const struct shadow_map *shadows_find(const struct shadows *shadows, int32_t light);

/* A box around whatever something inside `caster` can darken. */
struct box shadows_reach(const struct shadows *shadows, const struct scene *scene,
                         struct box caster);

/* Turns the depths seen from below into the ground's texture. */
int ground_map_blur(struct ground_map *ground);
