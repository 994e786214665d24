/* A scene's global illumination as one view sees it. */
#pragma once

#include "scene/scene.h"

struct view_field {
    const struct field_slab *slabs; /* NULL: there is none */
    const void *turns[2];           /* the pages on either side of the environment's angle */
    const void *openings;           /* the last page */
    uint16_t turn_blend;            /* the second's share of 65536 */
    bool is_grey;
    float strength, brightest;
    float to_field[3][4], rotation[3][3];
    float sides[3];
    float first_slabs[3], slab_counts[3]; /* of the facing up each axis; the other follows it */
};

struct view_density {
    const uint32_t *words[2]; /* as in struct density_grid */
    float to_grid[3][4], offset;
    float sides[3];
};

struct view_indirect {
    struct view_field field, earlier;
    float fade; /* the first one's share, where there are both */
    struct view_density density;
};

void view_indirect_init(struct view_indirect *view, const struct indirect_light *indirect,
                        const struct affine *view_to_world, const float to_environment[3][3]);

/* Around all that may be shaded differently when something within a box moves. */
struct box indirect_reach(const struct indirect_light *indirect, struct box box);
