#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/color.h"
#include "base/macros.h"
#include "scene/optics.h"
#include "scene/texture.h"

enum material_model { MATERIAL_CLASSIC, MATERIAL_PBR, MATERIAL_UNLIT };
enum shading { SHADING_INHERIT, SHADING_PHONG, SHADING_GOURAUD, SHADING_FLAT };
enum highlight { HIGHLIGHT_INHERIT, HIGHLIGHT_BLINN, HIGHLIGHT_PHONG };
enum alpha_mode { ALPHA_OPAQUE, ALPHA_MASK, ALPHA_BLEND };
enum style { STYLE_INHERIT, STYLE_SOLID, STYLE_WIREFRAME, STYLE_HIDDEN_LINE, STYLE_EDGES };
enum layer_blend { LAYER_MIX, LAYER_MULTIPLY, LAYER_ADD };

/* Channels and colour spaces are glTF's. Each map multiplies its factor. */
enum map_slot {
    MAP_COLOR,
    MAP_EMISSIVE,
    MAP_NORMAL,
    MAP_METAL_ROUGH,
    MAP_OCCLUSION,
    MAP_CLEARCOAT,
    MAP_CLEARCOAT_ROUGHNESS,
    MAP_CLEARCOAT_NORMAL,
    MAP_SHEEN,
    MAP_SHEEN_ROUGHNESS,
    MAP_TRANSMISSION,
    MAP_THICKNESS,
    MAP_SPECULAR,
    MAP_SPECULAR_COLOR,
    MAP_IRIDESCENCE,
    MAP_IRIDESCENCE_THICKNESS, /* from the thinnest film to the thickest */
    MAP_ANISOTROPY,
    MAP_DIFFUSE_TRANSMISSION,
    MAP_DIFFUSE_TRANSMISSION_COLOR,
    MAP_LAYER,  /* a second colour, blended over the first by its alpha and layer_amount */
    MAP_SPHERE, /* what the surface reflects, in place of an environment */
    MAP_SLOT_COUNT
};

/* Whether its picture is sRGB. The others hold plain numbers. */
static inline bool map_slot_is_color(enum map_slot slot)
{
    return slot == MAP_COLOR || slot == MAP_EMISSIVE || slot == MAP_SHEEN ||
           slot == MAP_SPECULAR_COLOR || slot == MAP_DIFFUSE_TRANSMISSION_COLOR ||
           slot == MAP_LAYER || slot == MAP_SPHERE;
}

struct map {
    int32_t image; /* in scene.images, or NONE */
    uint32_t uv_set;
    struct sampler sampler;
    float transform[2][3]; /* rows give u and v from (u, v, 1) */
};

#define MAP_BLANK ((struct map){ .image = NONE, .transform = { { 1, 0, 0 }, { 0, 1, 0 } } })

/* As KHR_texture_transform: coordinates are scaled, then turned by radians, then offset. */
static inline void uv_transform_init(float transform[2][3], const double scale[2], double angle,
                                     const double offset[2])
{
    const double turn[2][2] = { { cos(angle), sin(angle) }, { -sin(angle), cos(angle) } };
    for (int row = 0; row < 2; row++) {
        transform[row][0] = (float)(turn[row][0] * scale[0]);
        transform[row][1] = (float)(turn[row][1] * scale[1]);
        transform[row][2] = (float)offset[row];
    }
}

/* Whether two maps cover a surface in the same way. */
static inline bool maps_lie_alike(const struct map *a, const struct map *b)
{
    for (int i = 0; i < 6; i++)
        if (a->transform[i / 3][i % 3] != b->transform[i / 3][i % 3])
            return false;
    return a->uv_set == b->uv_set;
}

enum pattern_kind {
    PATTERN_NONE,
    PATTERN_CHECKER,
    PATTERN_STRIPES,
    PATTERN_NOISE,
    PATTERN_MARBLE,
    PATTERN_WOOD,
};

/* A solid texture in the mesh's own space, between the material's colour and this one. Stripes
 * and marble's veins alternate along x; wood's rings circle the z axis. */
struct pattern {
    enum pattern_kind kind;
    struct color color;
    float size;       /* of one cell, stripe, blot, vein or ring */
    float turbulence; /* how far noise bends veins and rings; 1 looks natural */
};

/* Ripples that travel over the mesh's xz plane and bend its normals. */
struct waves {
    float height; /* 0: none */
    float length; /* of the longest */
    float speed;  /* of the longest, in units a second */
};

/* Maps that share a size, a sampler and coordinates, interleaved in one texture. */
struct map_bundle {
    struct texture *texture;
    uint32_t slots; /* a bit for each map_slot */
    /* Where each map's components lie in a texel. Those that mean nothing are left out, and so may
     * be an alpha that is 1 throughout. */
    uint8_t bytes[MAP_SLOT_COUNT][4];
};

enum { NO_BYTE = UINT8_MAX };

/* What live values paint over. */
struct material_paint {
    struct color color, emissive;
    float opacity;
    enum alpha_mode alpha_mode;
};

struct material {
    char *name; /* may be NULL */
    enum material_model model;
    enum shading shading;
    enum highlight highlight;
    enum alpha_mode alpha_mode;
    enum style style;
    bool double_sided;

    struct color color, emissive;
    float opacity, alpha_cutoff;
    float line_width, point_size; /* pixels on a screen whose shorter side is 1080; at least 1 */
    struct color edge_color;      /* while negative, as at first, one that stands out is chosen */

    struct color specular; /* classic */
    float shininess;
    struct color reflectivity; /* classic: how much of the surroundings it mirrors */
    int32_t reflection;        /* in scene.environments; NONE: the scene's own */

    float metallic, roughness; /* PBR */
    float normal_scale, occlusion_strength;
    float clearcoat, clearcoat_roughness;
    struct color sheen;
    float sheen_roughness;
    float transmission;
    bool refracts; /* otherwise transmission is only blended, and needs ALPHA_BLEND */
    struct optics optics;

    struct map maps[MAP_SLOT_COUNT];
    enum layer_blend layer_blend;
    float layer_amount;
    struct pattern pattern;
    struct waves waves;

    bool is_copy;     /* made by scene_isolate_materials */
    int32_t original; /* of a copy */
    bool is_painted;  /* by live values, over `own` */
    struct material_paint own;

    /* Made by scene_prepare. */
    struct map_bundle bundles[MAP_SLOT_COUNT];
    uint32_t bundle_count;
};

/* Whether it is glass that bends, blurs and tints what is behind it. */
static inline bool material_refracts(const struct material *material)
{
    return material->model == MATERIAL_PBR && material->transmission > 0 && material->refracts;
}

/* A white, matt, opaque classic material with no maps and every other value at its default. */
void material_init(struct material *material);
