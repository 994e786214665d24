/* All cells look along the same axes, so the edge of a thing casts many faint, sharp shadows in
 * place of a soft one. They lie as far apart as the thing is distant. Light is therefore blurred
 * along the surface by a share of the distance to what is around, as in Ward's irradiance cache. */
#pragma once

#include "scene/indirect/survey.h"

enum { BLUR_PASSES = 8 };

/* A cell takes this share from each of two others, and keeps the rest. */
struct blur_taps {
    uint32_t cells[2];
    float share;
};

struct blur_taps blur_find_taps(const struct light_survey *survey, uint32_t cell, uint32_t pass);
