/* Trilinear filtering in 16-bit lanes, two channels to a lane; texture.h describes the layout. */
#pragma once

#include "render/simd/gather.h"
#include "render/simd/vmath.h"
#include "scene/environment.h"

enum { LEVEL_SHIFT = 24 }; /* levels of detail are fixed-point numbers */

/* Where a vector of samples lies in a texture. Whatever they were asked for, it is inside. */
struct footprint {
    vf u, v;
    vi detail;
};

/* The texels of one level that a vector of samples mixes. */
struct taps {
    vi offsets;
    vh weights[4]; /* top left, bottom left, top right, bottom right */
};

INLINE vf wrap_coordinate(vf t, enum wrap wrap)
{
    if (wrap == WRAP_REPEAT)
        t = fraction(t);
    else if (wrap == WRAP_MIRROR)
        t = 1 - vabs(2 * fraction(t * 0.5f) - 1);
    return saturate(t);
}

/* From the square of a pixel's length in texels. A float's bits, less those of 1, are nearly its
 * logarithm in 9.23 fixed point: that of the length itself in 8.24. */
INLINE vi level_of_detail(vf length_squared)
{
    return (vi)length_squared - 0x3f800000;
}

INLINE struct footprint find_footprint(const struct texture *texture, vf u, vf v, vi detail)
{
    const int32_t last = (int32_t)texture->level_count - 1;
    return (struct footprint){ wrap_coordinate(u, texture->sampler.wrap[0]),
                               wrap_coordinate(v, texture->sampler.wrap[1]),
                               imin(imax(detail, isplat(0)), isplat(last << LEVEL_SHIFT)) };
}

INLINE bool is_between_levels(vi detail)
{
    return mask_bits(iequal(detail << (32 - LEVEL_SHIFT), isplat(0))) != ALL_LANES;
}

/* What the sampler needs of each lane's level. */
struct level_layout {
    vf spans[2];
    vi offset, column_step;
};

INLINE struct level_layout find_level(const struct texture *texture, vi level)
{
    /* Looking lanes up one by one is slow, and four seldom differ. */
    if (LANES == 4 && mask_bits(iequal(level, isplat(level[0]))) == ALL_LANES)
        return (struct level_layout){ { splat(texture->spans[0][level[0]]),
                                        splat(texture->spans[1][level[0]]) },
                                      isplat(texture->level_offsets[level[0]]),
                                      isplat(texture->column_steps[level[0]]) };
    return (struct level_layout){ { lookup16_floats(texture->spans[0], level),
                                    lookup16_floats(texture->spans[1], level) },
                                  lookup16(texture->level_offsets, level),
                                  lookup16(texture->column_steps, level) };
}

/* At the finer or the coarser level. The weights of the two add up to 65535. */
INLINE struct taps find_taps(const struct texture *texture, struct footprint at, int coarser)
{
    const struct level_layout level = find_level(texture, (at.detail >> LEVEL_SHIFT) + coarser);
    /* In 16.16 texels from the border's centre. */
    const vi x = round_to_int(at.u * level.spans[0] + 0x8000);
    const vi y = round_to_int(at.v * level.spans[1] + 0x8000);
    const int32_t stride = (int32_t)texel_stride(texture->pair_count) << 16;
    struct taps taps;
    taps.offsets = (dot_halves(x, isplat(stride)) + level.offset) +
                   (dot_halves(y, isplat(stride * TEXTURE_COLUMN_PITCH)) +
                    (x >> (16 + TEXTURE_COLUMN_BITS)) * level.column_step);

    vh right = both_halves(x), down = both_halves(y);
    if (texture->sampler.filter >= FILTER_NEAREST) {
        const mask enlarged = iequal(at.detail, isplat(0));
        right = (vh)iselect(enlarged, (vi) - (right >> 15), (vi)right);
        down = (vh)iselect(enlarged, (vi) - (down >> 15), (vi)down);
    }
    const vh past = both_halves(at.detail >> (LEVEL_SHIFT - 16)), weight = coarser ? past : ~past;
    const vh lower = multiply_high(weight, down), upper = weight - lower;
    taps.weights[2] = multiply_high(upper, right);
    taps.weights[3] = multiply_high(lower, right);
    taps.weights[0] = upper - taps.weights[2];
    taps.weights[1] = lower - taps.weights[3];
    return taps;
}

/* Two bytes of each word in linear light, where 255 has become nearly 65536. */
INLINE vh decode_pair(vf word, uint32_t pair, bool roots)
{
    if (!roots)
        return pair % 2 ? (vh)((vh)word & 0xff00) : (vh)((vh)word << 8);
    const vh bytes = pair % 2 ? (vh)((vh)word >> 8) : (vh)((vh)word & 255);
    return bytes * bytes;
}

/* From a texture of one word, whose pairs are both roots or both linear. */
INLINE void add_single(vh sums[2], const uint32_t *words, const struct taps *taps, bool roots)
{
    const struct quad texels = gather_words(words, &taps->offsets);
    const vf corners[] = { texels.x, texels.y, texels.z, texels.w };
    UNROLLED
    for (uint32_t pair = 0; pair < 2; pair++) {
        weighted_sum sum = weighted_begin(sums[pair]);
        UNROLLED
        for (int i = 0; i < 4; i++)
            sum = weighted_add(sum, decode_pair(corners[i], pair, roots), taps->weights[i]);
        sums[pair] = weighted_end(sum);
    }
}

/* From a sum to 0 to 1. Each product may lose its fraction, so white comes to a little less. */
INLINE float sum_scale(bool roots)
{
    return 1.0f / (float)((roots ? 255 * 255 : 255 * 256) - 4);
}

/* From the sums of a colour word's pairs. */
INLINE struct quad color_of_sums(vh even, vh odd)
{
    const float scale = sum_scale(true);
    return (struct quad){ to_float((vi)even & 0xffff) * scale, to_float((vi)odd & 0xffff) * scale,
                          to_float((vi)((vu)even >> 16)) * scale,
                          to_float((vi)((vu)odd >> 16)) * scale };
}

/* For a single vector; texels_filter is quicker for many. */
INLINE struct quad sample_color(const struct texture *texture, struct footprint at)
{
    vh sums[2] = { 0 };
    const struct taps finer = find_taps(texture, at, 0);
    add_single(sums, texture->words, &finer, true);
    if (is_between_levels(at.detail)) {
        const struct taps coarser = find_taps(texture, at, 1);
        add_single(sums, texture->words, &coarser, true);
    }
    return color_of_sums(sums[0], sums[1]);
}

/* In an environment's texture. The direction need not be of unit length. */
INLINE struct footprint footprint_towards(const struct texture *texture, v3 direction, vi detail)
{
    const vf scale = 1 / (vabs(direction.x) + vabs(direction.y) + vabs(direction.z));
    const vf s = direction.x * scale, t = direction.z * scale;
    const vf fold = at_least(-direction.y * scale, 0);
    return find_footprint(texture, (s + times_sign(fold, s)) * 0.5f + 0.5f,
                          (t + times_sign(fold, t)) * 0.5f + 0.5f, detail);
}

INLINE v3 radiance_of(struct quad texel)
{
    return v3_scale(xyz(texel), texel.w * ENVIRONMENT_RANGE);
}

static inline const struct texture *sharpest_texture(const struct environment *environment)
{
    return environment->sharp ? environment->sharp : environment->glossy;
}
