/* What the parts of a scene are until their author says otherwise. */
#include "base/macros.h"
#include "scene/camera.h"
#include "scene/light.h"
#include "scene/material.h"

void camera_init(struct camera *camera)
{
    *camera = (struct camera){
        .node = NONE,
        .projection = PROJECTION_PERSPECTIVE,
        .up = { 0, 1, 0 },
        .from = { 0.53, 0.375, 0.76 }, /* 35 degrees to the right of the front, and 22 up */
        .fov = 45,
    };
}

void light_init(struct light *light, enum light_type type)
{
    *light = (struct light){
        .type = type,
        .color = color_grey(1),
        .intensity = 1,
        .node = NONE,
        .direction = { 0, -1, 0 },
        .attenuation = { 1, 0, 0 },
        .angle = 45,
        .inner_angle = 45,
        .casts_shadow = type == LIGHT_DIRECTIONAL || type == LIGHT_SPOT,
    };
}

void material_init(struct material *material)
{
    *material = (struct material){
        .model = MATERIAL_CLASSIC,
        .color = color_grey(1),
        .opacity = 1,
        .alpha_cutoff = 0.5f,
        .line_width = 1.5f,
        .point_size = 3,
        .edge_color = color_grey(-1),
        .shininess = 32,
        .reflection = NONE,
        .roughness = 0.5f,
        .normal_scale = 1,
        .occlusion_strength = 1,
        .refracts = true,
        .optics = OPTICS_PLAIN,
        .layer_amount = 1,
        .pattern = { .size = 1, .turbulence = 1 },
        .waves = { .length = 1, .speed = 0.5f },
    };
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        material->maps[slot] = MAP_BLANK;
}
