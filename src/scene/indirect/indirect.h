/* What the renderer reads of global illumination. A zeroed one changes no picture. */
#pragma once

#include "base/space.h"
#include "scene/indirect/field.h"

enum { DENSITY_SIDE = 32, DENSITY_SCALE = 128 };

/* How far in front of a surface its density is read, in steps. Its own has all but ended there. */
#define DENSITY_OFFSET 2.0f

/* How much surface lies around each point of a coarse lattice: area over volume, in steps, times
 * DENSITY_SCALE. A word has the bytes of y and y + 1, at z and then at z + 1; x runs fastest. */
struct density_grid {
    const uint32_t *words[2]; /* by the is_traced of the draw that reads it; either may be NULL */
    uint32_t sides[3];
    struct vec3 origin;
    double step;
};

struct placed_field {
    const struct light_field *field; /* may be NULL */
    struct affine to_field;          /* from the world, to steps of its lattice */
    bool is_grey;                    /* colours have changed since it was traced */
};

struct indirect_light {
    struct placed_field latest;  /* for draws that are traced */
    struct placed_field earlier; /* what that fades in from; with no field, the open sky */
    float strength;              /* from 0 to 1, as it does */
    struct density_grid density; /* for what moves */
    uint64_t revision;           /* changes with all but the motion of draws */
};
