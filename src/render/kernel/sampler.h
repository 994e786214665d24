/* Trilinear filtering in 16-bit lanes, two channels to a lane; texture.h describes the layout. */
#pragma once

#include "render/simd/gather.h"
#include "render/simd/vmath.h"
#include "scene/environment.h"

enum { LEVEL_SHIFT = 24 }; /* levels of detail are fixed-point numbers */

/* The texels of two levels that a vector of samples mixes. */
struct taps {
    vi offsets[2];
    vh weights[2][4]; /* top left, bottom left, top right, bottom right; they add up to 65535 */
    int level_count;
};

/* Red and blue, and green and alpha. */
struct texel_sums {
    vh even, odd;
};

INLINE vf wrap_coordinate(vf t, enum wrap wrap)
{
    if (wrap == WRAP_REPEAT)
        return fraction(t);
    if (wrap == WRAP_CLAMP)
        return saturate(t);
    return 1 - vabs(2 * fraction(t * 0.5f) - 1);
}

/* From the square of a pixel's length in texels. A float's bits are nearly its logarithm. */
INLINE vi level_of_detail(vf length_squared)
{
    return (vi)length_squared - 0x3f800000;
}

/* 16.16 texels from the border's centre. Whatever t holds, the result is within the level. */
INLINE vi texel_position(vf t, vi size)
{
    const vi span = size << 16;
    return umin(round_to_int(t * to_float(span) + 0x8000), span + 0x8000);
}

INLINE void aim_at_level(struct taps *taps, int index, const struct texture *texture, vf u, vf v,
                         vi level, vh weight)
{
    const vi width = imax((int32_t)texture->width >> level, isplat(1));
    const vi height = imax((int32_t)texture->height >> level, isplat(1));
    const vi x = texel_position(u, width), y = texel_position(v, height);
    const vi row = dot_halves(x >> TEXTURE_COLUMN_BITS, (height + 2) << 16) + (y >> 16);
    const vi texel =
        (row << TEXTURE_COLUMN_BITS) + row + (x >> 16 & ((1 << TEXTURE_COLUMN_BITS) - 1));
    taps->offsets[index] =
        lookup16(texture->level_offsets, level) + texel * (int32_t)texture_stride(texture);

    vh right = both_halves(x), down = both_halves(y);
    if (texture->sampler.filter == FILTER_NEAREST) {
        right = -(right >> 15);
        down = -(down >> 15);
    }
    const vh lower = multiply_high(weight, down), upper = weight - lower;
    vh *weights = taps->weights[index];
    weights[2] = multiply_high(upper, right);
    weights[3] = multiply_high(lower, right);
    weights[0] = upper - weights[2];
    weights[1] = lower - weights[3];
}

INLINE void aim(struct taps *taps, const struct texture *texture, vf u, vf v, vi detail)
{
    const int32_t last = (int32_t)texture->level_count - 1;
    detail = imin(imax(detail, isplat(0)), isplat(last << LEVEL_SHIFT));
    const vi level = detail >> LEVEL_SHIFT;
    const vh coarser = both_halves(detail >> (LEVEL_SHIFT - 16));
    u = wrap_coordinate(u, texture->sampler.wrap[0]);
    v = wrap_coordinate(v, texture->sampler.wrap[1]);
    aim_at_level(taps, 0, texture, u, v, level, ~coarser);
    taps->level_count = mask_bits(iequal((vi)coarser, isplat(0))) == ALL_LANES ? 1 : 2;
    if (taps->level_count == 2)
        aim_at_level(taps, 1, texture, u, v, imin(level + 1, isplat(last)), coarser);
}

INLINE void add_texel(struct texel_sums *sums, vf texel, vh weight, bool roots)
{
    const vh even = (vh)texel << 8, odd = (vh)texel & 0xff00;
    sums->even += multiply_high(roots ? multiply_high(even, even) : even, weight);
    sums->odd += multiply_high(roots ? multiply_high(odd, odd) : odd, weight);
}

/* Each product loses its fraction, so white comes to a little less than it would. */
INLINE struct quad sums_to_floats(struct texel_sums sums, bool roots)
{
    const float scale = 1.0f / (float)((roots ? 255 * 255 : 255 * 256) - 4);
    return (struct quad){ to_float((vi)sums.even & 0xffff) * scale,
                          to_float((vi)sums.odd & 0xffff) * scale,
                          to_float((vi)((vu)sums.even >> 16)) * scale,
                          to_float((vi)((vu)sums.odd >> 16)) * scale };
}

/* From a texture of one word. */
INLINE struct quad read_single(const struct texture *texture, const struct taps *taps, bool roots)
{
    struct texel_sums sums = { 0 };
    for (int i = 0; i < taps->level_count; i++) {
        const struct quad texels = gather_words(texture->words, &taps->offsets[i]);
        add_texel(&sums, texels.x, taps->weights[i][0], roots);
        add_texel(&sums, texels.y, taps->weights[i][1], roots);
        add_texel(&sums, texels.z, taps->weights[i][2], roots);
        add_texel(&sums, texels.w, taps->weights[i][3], roots);
    }
    return sums_to_floats(sums, roots);
}

INLINE struct quad sample_color(const struct texture *texture, vf u, vf v, vi detail)
{
    struct taps taps;
    aim(&taps, texture, u, v, detail);
    return read_single(texture, &taps, true);
}

/* The radiance from a direction, which need not be of unit length. */
INLINE v3 sample_surroundings(const struct texture *texture, v3 direction, vi detail)
{
    const vf scale = 1 / (vabs(direction.x) + vabs(direction.y) + vabs(direction.z));
    const vf s = direction.x * scale, t = direction.z * scale;
    const vf fold = at_least(-direction.y * scale, 0);
    const struct quad texel = sample_color(texture, (s + times_sign(fold, s)) * 0.5f + 0.5f,
                                           (t + times_sign(fold, t)) * 0.5f + 0.5f, detail);
    return v3_scale((v3){ texel.x, texel.y, texel.z }, texel.w * ENVIRONMENT_RANGE);
}

static inline const struct texture *sharpest_texture(const struct environment *environment)
{
    return environment->sharp ? environment->sharp : environment->glossy;
}
