/* A plate is a part of the scene that is drawn ahead of the picture, for the picture's tiles to
 * read from wherever they like. A frame that shows no glass and has no bloom has none. */
#pragma once

#include "render/pass.h"
#include "render/pyramid.h"

enum plate {
    PLATE_BEHIND_GLASS, /* what lies behind the nearest glass, not yet tone-mapped */
    PLATE_GLOW,         /* only the light that surfaces emit */
    PLATE_COUNT,
    NO_PLATE = PLATE_COUNT, /* the picture itself */
};

/* White is FULL_WEIGHT shifted down by this, which leaves room for what is brighter. */
static inline int plate_headroom_bits(enum plate plate)
{
    return plate == PLATE_GLOW ? 4 : plate == PLATE_BEHIND_GLASS ? 2 : 0;
}

/* The same all along a row. Glass can work such a background out, so its plate goes without. */
static inline bool background_is_even(const struct scene *scene)
{
    return scene->background.kind == BACKGROUND_COLOR ||
           scene->background.kind == BACKGROUND_GRADIENT;
}

/* From polished to fully rough, the blur of glass doubles this often, up to the viewport's height.
 * The convention of glTF's viewers is much the same. */
enum { FROST_OCTAVES = 9 };

/* In pixels: the blur from which those doublings start. */
static inline float frost_grain(const struct lens *lens)
{
    return (float)(lens->viewport.y1 - lens->viewport.y0) / (1 << FROST_OCTAVES);
}

/* Bloom is the mean of so many levels. */
enum { GLOW_OCTAVES = 4 };

/* The finest of them, which may have a fraction. The glow keeps its size at any resolution. */
static inline float glow_first_level(const struct lens *lens)
{
    const float level = log2f((float)(lens->viewport.y1 - lens->viewport.y0) / 200);
    return fminf(fmaxf(level, 1), PYRAMID_LEVELS - GLOW_OCTAVES);
}

struct plate_plan {
    struct rect area; /* whole tiles of the passes' picture; empty if the plate is not needed */
    uint32_t levels;
};

/* For passes that have been aimed, and not yet narrowed. Whatever reads a plate within `seen` lies
 * inside its area, and finds there what it would if all of the canvas were drawn. */
struct plate_plan plate_plan(enum plate plate, const struct pass *passes, uint32_t count,
                             struct rect canvas, struct rect seen);
