/* Makes the levels of a pyramid, and reads them. */
#pragma once

#include "render/grid.h"
#include "render/pyramid.h"
#include "render/simd/gather.h"

/* Makes levels `first` up to `end` from those before them, over an area of level 0. */
#define blur_halve SIMD_NAME(blur_halve)
void blur_halve(const struct pyramid *pyramid, struct rect area, uint32_t first, uint32_t end);

/* Places in pixels of level 0, whose centres are whole numbers. */
struct film_place {
    vf x, y;
};

/* Adds a level's colour and coverage, in the film's units, times a weight. Any place is safe. */
#define blur_add_level SIMD_NAME(blur_add_level)
void blur_add_level(struct quad *sum, const struct pyramid *pyramid, uint32_t level,
                    const struct film_place *place, const vf *weight);
