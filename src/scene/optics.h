/* What a PBR material does to light beyond glTF's core. The meanings and defaults are those of the
 * KHR_materials extensions with the same names. */
#pragma once

#include <math.h>
#include <stdbool.h>

#include "base/color.h"

enum { MAX_IOR = 1000, MAX_FILM_NANOMETERS = 100000 };

struct optics {
    float ior;      /* 0 stands for infinity */
    float specular; /* these two are factors on what a dielectric reflects */
    struct color specular_color;

    float thickness; /* in the mesh's own units; 0 is a thin wall, which bends no ray */
    struct color attenuation_color; /* what white light has become after that distance */
    float attenuation_distance;     /* in the world; 0: nothing is absorbed */
    float dispersion;               /* 20 over the Abbe number */

    float iridescence, iridescence_ior;
    float thinnest_film, thickest_film; /* in nanometres; without a map the film is thickest */

    float anisotropy, anisotropy_rotation; /* degrees from the tangent to the bitangent */

    float diffuse_transmission;
    struct color diffuse_transmission_color;
};

#define OPTICS_PLAIN                                    \
    ((struct optics){ .ior = 1.5f,                      \
                      .specular = 1,                    \
                      .specular_color = { 1, 1, 1 },    \
                      .attenuation_color = { 1, 1, 1 }, \
                      .iridescence_ior = 1.3f,          \
                      .thinnest_film = 100,             \
                      .thickest_film = 400,             \
                      .diffuse_transmission_color = { 1, 1, 1 } })

/* Whether an opaque surface reflects just as the core specification says. */
static inline bool optics_are_plain(const struct optics *optics)
{
    const struct color tint = optics->specular_color;
    return optics->ior == OPTICS_PLAIN.ior && optics->specular == 1 && tint.r == 1 && tint.g == 1 &&
           tint.b == 1 && optics->iridescence == 0 && optics->anisotropy == 0 &&
           optics->diffuse_transmission == 0;
}

/* One over the index of refraction. */
static inline float optics_inverse_ior(const struct optics *optics)
{
    return optics->ior > 0 ? 1 / fmaxf(optics->ior, 1) : 0;
}

/* A factor on the roughness for light that passes: a surface that bends no ray blurs none. */
static inline float optics_scattering(const struct optics *optics)
{
    return optics->ior > 0 ? fminf(fmaxf(2 * optics->ior - 2, 0), 1) : 1;
}
