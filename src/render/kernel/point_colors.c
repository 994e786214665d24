/* The albedos of a cloud's fragments. A point that no light falls on has one colour all over, so
 * it needs no planes. */
#include "render/kernel/shade.h"

bool points_are_plain(const struct shader *shader, uint32_t program)
{
    return program & PROGRAM_PACKED && !shader->pass->scene->fog.enabled &&
           shader->material->pattern.kind == PATTERN_NONE &&
           !(shader->features & ~(USES_COLOR | TINTS_BEFORE_MAPS | HAS_EYE_DOME));
}

INLINE vf channel_of(vi packed, int channel)
{
    const vf root = to_float(packed >> channel * 8 & 255);
    return root * root * (1.0f / (255 * 255));
}

void points_tint(struct shader *shader, const vi *ids, const struct tile_cluster *clusters)
{
    _Alignas(CACHE_LINE_BYTES) uint32_t colors[BATCH * LANES];
    const uint32_t *from = (const uint32_t *)ids, count = shader->count;
#pragma GCC unroll 4
    for (size_t i = 0; i < (size_t)count * LANES; i++)
        colors[i] = clusters[from[i] >> PRIMITIVE_BITS].colors->words[from[i] % CLUSTER_POINTS];
    for (size_t i = 0; i < count; i++) {
        const vi packed = iload(colors + i * LANES);
        struct albedo *albedo = &shader->albedos[i];
        albedo->color = v3_mul(albedo->color, (v3){ channel_of(packed, 0), channel_of(packed, 1),
                                                    channel_of(packed, 2) });
        albedo->alpha *= channel_of(packed, 3);
    }
}

void points_darken(struct shader *shader, const vi *places)
{
    for (uint32_t i = 0; i < shader->count; i++) {
        const vi pixel = places[i] - PLACE_BIAS;
        const vi offsets = pixel_y(pixel) * TILE_SIDE + pixel_x(pixel);
        const vf shade = gather_words(shader->eye_dome_shades, &offsets).x;
        shader->albedos[i].color = v3_scale(shader->albedos[i].color, shade);
    }
}
