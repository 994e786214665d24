/* Materials as formats other than core glTF describe them. Their extra maps are baked into the ones
 * that the renderer has, once the pictures have been decoded. */
#pragma once

#include "import/import.h"

enum extra_map {
    EXTRA_OPACITY,
    EXTRA_BUMP, /* heights, or a normal map under that name */
    EXTRA_ROUGHNESS,
    EXTRA_METALLIC,
    EXTRA_SPECULAR_GLOSS,
    EXTRA_COUNT
};

struct surface {
    struct material material;
    struct map extras[EXTRA_COUNT];
    /* glTF's specular-glossiness: `color` is diffuse, and `roughness` one minus glossiness. */
    bool is_specular_gloss;
    /* Factors that only make sense times a map. If that is lost, they give way to plain values. */
    struct {
        bool emissive, metallic, specular;
    } needs_map;
    float coat_normal_scale;
    bool color_tints_map; /* otherwise the colour only stands in for a missing map */
    int32_t index;        /* of its material in the scene */
};

/* A light grey classic material. `name` may be NULL. */
void surface_init(struct surface *surface, const char *name);
/* Makes a transform that was meant for coordinates with v upwards work on ours. */
void map_flip_vertically(struct map *map);

/* Each returns the material's index, or a negative errno past the limit. The first takes over the
 * name; the second is for a picture with nothing else said about it. */
int32_t surface_add(struct import *import, struct surface *surface);
int32_t surface_add_textured(struct import *import, int32_t image);

/* What a material was added as, or NULL. In both, `material` may be NONE. */
const struct surface *surface_of(const struct import *import, int32_t material);
bool surface_has_color_map(const struct import *import, int32_t material);

void surfaces_bake(struct import *import);
