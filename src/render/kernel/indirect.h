/* Global illumination for a batch: what the scene itself takes from the environment's light, and
 * what it gives back. */
#pragma once

#include "render/kernel/shade.h"

/* Light that would be L in the open is L * open + bounced. For what is mirrored it is
 * L * mirror_open + bounced * mirror_bounced. */
struct indirect_point {
    vf open, mirror_open, mirror_bounced;
    v3 bounced;
};

/* Returns false, and fills in nothing, if all the points are simply in the open. */
#define indirect_batch SIMD_NAME(indirect_batch)
bool indirect_batch(struct indirect_point *points, const struct shader *shader);

/* What reaches point i of the environment's light. `points` may be NULL. An occlusion map tells of
 * the same creases as tracing does, so only the darker of the two counts. */
INLINE v3 light_arriving(const struct shader *shader, const struct indirect_point *points,
                         uint32_t i, v3 light, bool mirrored)
{
    const float intensity = shader->pass->lighting.environment_intensity;
    const vf occlusion = factors_at(shader, i)->occlusion, strength = occlusion * intensity;
    if (!points)
        return v3_scale(light, strength);
    const vf open = mirrored ? points[i].mirror_open : points[i].open;
    const vf share = mirrored ? points[i].mirror_bounced : splat(1);
    return v3_add_scaled(v3_scale(light, vmin(open, occlusion) * intensity), points[i].bounced,
                         share * strength);
}

#define matt_arriving(shader, points, i, light) light_arriving(shader, points, i, light, false)
#define mirrored_arriving(shader, points, i, light) light_arriving(shader, points, i, light, true)
