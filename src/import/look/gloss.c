#include "import/look/gloss.h"

#include "import/look/mixing.h"

static float perceived_brightness(struct color c)
{
    return sqrtf(0.299f * c.r * c.r + 0.587f * c.g * c.g + 0.114f * c.b * c.b);
}

/* Finds the metalness and base colour whose diffuse and specular reflectances are as given. With
 * k the dielectric's reflectance, diffuse = base (1 - k) (1 - m) and specular = k (1 - m) + base m,
 * and eliminating the base leaves a quadratic in m. */
static float solve_metallic(struct color diffuse, struct color specular, struct color *base)
{
    const float k = DIELECTRIC_SPECULAR, shine = perceived_brightness(specular);
    const struct color matt = color_scale(diffuse, (1 - color_brightest(specular)) / (1 - k));
    const float b = perceived_brightness(matt) + shine - 2 * k;
    const float root = shine > k ? (sqrtf(b * b + 4 * k * (shine - k)) - b) / (2 * k) : 0;
    const float metallic = fminf(fmaxf(root, 0), 1), weight = metallic * metallic;
    const struct color shiny = color_add(specular, color_grey(-k * (1 - metallic)));
    *base = color_add(color_scale(matt, (1 - weight) / fmaxf(1 - metallic, 1e-4f)),
                      color_scale(shiny, metallic));
    return metallic;
}

struct gloss_mixing {
    struct material factors;
    float linear[UINT8_MAX + 1];
};

static float solve_pixel(const struct gloss_mixing *mixing, const uint8_t diffuse[4],
                         const uint8_t specular[4], struct color *base)
{
    const float *linear = mixing->linear;
    const struct color d = mixing->factors.color, s = mixing->factors.specular;
    return solve_metallic((struct color){ d.r * linear[diffuse[RED]], d.g * linear[diffuse[GREEN]],
                                          d.b * linear[diffuse[BLUE]] },
                          (struct color){ s.r * linear[specular[RED]],
                                          s.g * linear[specular[GREEN]],
                                          s.b * linear[specular[BLUE]] },
                          base);
}

static void mix_gloss_base(const void *mixing, const uint8_t diffuse[4], const uint8_t specular[4],
                           uint8_t out[4])
{
    struct color base;
    solve_pixel(mixing, diffuse, specular, &base);
    memcpy(out,
           (uint8_t[]){ srgb_byte_from_linear(base.r), srgb_byte_from_linear(base.g),
                        srgb_byte_from_linear(base.b), diffuse[ALPHA] },
           4);
}

static void mix_gloss_metal_rough(const void *data, const uint8_t diffuse[4],
                                  const uint8_t specular[4], uint8_t out[4])
{
    const struct gloss_mixing *mixing = data;
    const float gloss = fminf(fmaxf(1 - mixing->factors.roughness, 0), 1);
    struct color base;
    out[RED] = out[ALPHA] = UINT8_MAX;
    out[GREEN] = (uint8_t)lrintf(UINT8_MAX - gloss * (float)specular[ALPHA]);
    out[BLUE] = (uint8_t)lrintf(UINT8_MAX * solve_pixel(mixing, diffuse, specular, &base));
}

void gloss_bake(struct import *import, struct material *material, const struct map *map)
{
    const struct map diffuse = material->maps[MAP_COLOR];
    const bool varies = image_of(import, map).pixels ||
                        (image_of(import, &diffuse).pixels &&
                         color_brightest(material->specular) > 2 * DIELECTRIC_SPECULAR);
    if (varies) {
        struct gloss_mixing mixing = { .factors = *material };
        for (int i = 0; i <= UINT8_MAX; i++)
            mixing.linear[i] = srgb_to_linear((float)i / UINT8_MAX);
        /* Maps that lie apart cannot be paired by pixel, so each meets the other's mean. */
        const bool is_apart = image_of(import, map).pixels && image_of(import, &diffuse).pixels &&
                              !maps_lie_alike(map, &diffuse);
        const struct map shine = is_apart ? mix_mean(import, map, &diffuse) : *map;
        const struct map matt = is_apart ? mix_mean(import, &diffuse, map) : diffuse;
        material->maps[MAP_COLOR] = mix_maps(import, &diffuse, &shine, mix_gloss_base, &mixing);
        material->maps[MAP_METAL_ROUGH] =
            mix_maps(import, &matt, map, mix_gloss_metal_rough, &mixing);
        material->color = color_grey(1);
        material->metallic = material->roughness = 1;
    } else {
        material->metallic = solve_metallic(material->color, material->specular, &material->color);
    }
    material->specular = color_grey(0);
}
