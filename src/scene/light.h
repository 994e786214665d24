#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/color.h"
#include "base/space.h"

enum light_type { LIGHT_AMBIENT, LIGHT_DIRECTIONAL, LIGHT_POINT, LIGHT_SPOT };

struct light {
    char *name; /* may be NULL */
    enum light_type type;
    struct color color;
    float intensity;
    int32_t node;                    /* that it rides on, or NONE */
    struct vec3 position, direction; /* in that node's space; the way the light travels */
    float attenuation[3];
    float range;              /* it fades to nothing here, as glTF's lights do; 0: no limit */
    float angle, inner_angle; /* degrees from the axis */
    bool squares_ramp;        /* between those angles, as glTF's spots do */
    bool casts_shadow;        /* when the scene has shadows; directional and spot lights only */

    /* Set by scene_pose. */
    struct vec3 world_position, world_direction; /* the direction has unit length */
    float dimming;                               /* the share of it that a torch takes away */
    bool shining;                                /* false while its node is hidden */
};

void light_init(struct light *light, enum light_type type);
