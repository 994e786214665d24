/* What each step of lowered quality gives up. */
#pragma once

#include "render/renderer.h"

/* How sparsely kernel/adaptive.c may shade. */
struct shading_rate {
    int32_t tolerance;  /* in levels, by which alike pixels may differ; 0: every pixel is shaded */
    bool keeps_creases; /* otherwise only tiles with an outline are anti-aliased */
};

struct quality_step {
    int32_t scale; /* screen pixels to one that is drawn */
    uint32_t most_samples;
    struct shading_rate rate;
    float coarseness;  /* as in lod_select */
    float splat_grain; /* in pixels that are drawn: splats are merged up to this size */
};

static inline struct quality_step quality_step(enum render_quality quality)
{
    static const struct quality_step steps[QUALITY_COUNT] = {
        [QUALITY_FULL] = { 1, 16, { 0 }, 0, 0.6f },
        [QUALITY_ADAPTIVE] = { 1, 4, { 32, true }, 0.5f, 2 },
        [QUALITY_SPARSE] = { 1, 4, { 72 }, 1.5f, 3 },
        [QUALITY_HALF_SIZE] = { 2, 4, { 32 }, 0.5f, 2 },
        [QUALITY_LOWEST] = { 2, 1, { 72 }, 1.5f, 3 },
    };
    return steps[quality];
}
