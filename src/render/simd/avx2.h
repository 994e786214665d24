/* AVX2 with FMA. See portable.h for what each operation means. */
#pragma once

#include <immintrin.h>

#include "render/simd/x86.h"

#define vselect(m, a, b) ((vf)_mm256_blendv_ps(b, a, (__m256)(m)))
#define iselect(m, a, b) ((vi)_mm256_blendv_epi8((__m256i)(b), (__m256i)(a), (__m256i)(m)))
#define unless_negative(test, v) vselect(test, splat(0), v)
#define mask_bits(m) ((uint32_t)_mm256_movemask_ps((__m256)(m)))

#define vmin(a, b) ((vf)_mm256_min_ps(a, b))
#define vmax(a, b) ((vf)_mm256_max_ps(a, b))
#define imin(a, b) ((vi)_mm256_min_epi32((__m256i)(a), (__m256i)(b)))
#define imax(a, b) ((vi)_mm256_max_epi32((__m256i)(a), (__m256i)(b)))
#define umin(a, b) ((vi)_mm256_min_epu32((__m256i)(a), (__m256i)(b)))
#define hmin(a, b) ((vh)_mm256_min_epu16((__m256i)(a), (__m256i)(b)))
#define hmax(a, b) ((vh)_mm256_max_epu16((__m256i)(a), (__m256i)(b)))
#define round_to_int(v) ((vi)_mm256_cvtps_epi32(v))
#define vfloor(v) ((vf)_mm256_floor_ps(v))
#define vsqrt(v) ((vf)_mm256_sqrt_ps(v))
#define rough_rsqrt(v) ((vf)_mm256_rsqrt_ps(v))
#define rough_reciprocal(v) ((vf)_mm256_rcp_ps(v))

#define dot_halves(a, b) ((vi)_mm256_madd_epi16((__m256i)(a), (__m256i)(b)))
#define multiply_high(a, b) ((vh)_mm256_mulhi_epu16((__m256i)(a), (__m256i)(b)))
#define multiply_fractions(a, b) ((vh)_mm256_mulhrs_epi16((__m256i)(a), (__m256i)(b)))
#define any_half_above(v, limit) \
    (_mm256_movemask_epi8(_mm256_cmpgt_epi16((__m256i)(v), _mm256_set1_epi16(limit))) != 0)
#define add_saturated(a, b) ((vh)_mm256_adds_epu16((__m256i)(a), (__m256i)(b)))
#define mean_of_halves(a, b) ((vh)_mm256_avg_epu16((__m256i)(a), (__m256i)(b)))
#define subtract_saturated(a, b) ((vh)_mm256_subs_epu16((__m256i)(a), (__m256i)(b)))
#define shuffle_bytes(v, bytes) ((vi)_mm256_shuffle_epi8((__m256i)(v), (__m256i)(bytes)))

#define load_bytes(from) ((vi)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)(from))))
#define store_streaming(to, v) _mm256_stream_si256((__m256i *)(to), (__m256i)(v))

#define permute(v, lanes) ((vi)_mm256_permutevar8x32_epi32((__m256i)(v), (__m256i)(lanes)))

#define lookup16 lookup16
INLINE vi lookup16(const int32_t table[16], vi index)
{
    const vi low = permute(_mm256_loadu_si256((const __m256i *)table), index);
    const vi upper = (vi)((vu)index << 28);
    if (__builtin_expect(!mask_bits(upper), true)) /* the tables are of mip levels */
        return low;
    const vi high = permute(_mm256_loadu_si256((const __m256i *)(table + 8)), index);
    return (vi)vselect(upper, (vf)high, (vf)low);
}

#define zip_low(a, b) ((vf)_mm256_unpacklo_ps(a, b))
#define zip_high(a, b) ((vf)_mm256_unpackhi_ps(a, b))
#define join_low(a, b) ((vf)_mm256_shuffle_ps(a, b, 0x44))
#define join_high(a, b) ((vf)_mm256_shuffle_ps(a, b, 0xee))
#define load_quarters(from) ((vf)_mm256_loadu2_m128((from)[4], (from)[0]))
#define store_quarters(to, stride, v) _mm256_storeu2_m128((to) + (stride), to, v)

INLINE void transpose_quarters(vi v[2])
{
    const __m256i first = (__m256i)v[0], second = (__m256i)v[1];
    v[0] = (vi)_mm256_permute2x128_si256(first, second, 0x20);
    v[1] = (vi)_mm256_permute2x128_si256(first, second, 0x31);
}
