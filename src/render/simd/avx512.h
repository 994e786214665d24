/* AVX-512 F, BW, CD, DQ and VL. See portable.h for what each operation means. */
#pragma once

#include <immintrin.h>

#include "render/simd/x86.h"

#define MASKS_ARE_BITS
typedef __mmask16 mask;

#define vless(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define iless(a, b) _mm512_cmplt_epi32_mask((__m512i)(a), (__m512i)(b))
#define iequal(a, b) _mm512_cmpeq_epi32_mask((__m512i)(a), (__m512i)(b))
#define uless(a, b) _mm512_cmplt_epu32_mask((__m512i)(a), (__m512i)(b))
#define not_negative(a) _mm512_cmpge_epi32_mask((__m512i)(a), _mm512_setzero_si512())
#define iselect(m, a, b) ((vi)_mm512_mask_blend_epi32(m, (__m512i)(b), (__m512i)(a)))
#define vselect(m, a, b) ((vf)_mm512_mask_blend_ps(m, b, a))
#define mask_from_bits(bits) ((mask)(bits))
#define store_where(to, m, v) _mm512_mask_store_epi32(to, m, (__m512i)(v))

#define mask_bits mask_bits
INLINE uint32_t mask_bits(mask m)
{
    /* Keeps the widening apart from the comparison. Where they are merged, GCC 12 to 14 may spill
     * 16 bits and load 32 (its bug 117159). */
    __asm__("" : "+k"(m));
    return m;
}

#define vmin(a, b) ((vf)_mm512_min_ps(a, b))
#define vmax(a, b) ((vf)_mm512_max_ps(a, b))
#define imin(a, b) ((vi)_mm512_min_epi32((__m512i)(a), (__m512i)(b)))
#define imax(a, b) ((vi)_mm512_max_epi32((__m512i)(a), (__m512i)(b)))
#define umin(a, b) ((vi)_mm512_min_epu32((__m512i)(a), (__m512i)(b)))
#define hmin(a, b) ((vh)_mm512_min_epu16((__m512i)(a), (__m512i)(b)))
#define hmax(a, b) ((vh)_mm512_max_epu16((__m512i)(a), (__m512i)(b)))
#define least_lane(v) _mm512_reduce_min_ps(v)
#define round_to_int(v) ((vi)_mm512_cvtps_epi32(v))
#define vfloor(v) ((vf)_mm512_floor_ps(v))
#define vsqrt(v) ((vf)_mm512_sqrt_ps(v))
#define rough_rsqrt(v) ((vf)_mm512_rsqrt14_ps(v))
#define rough_reciprocal(v) ((vf)_mm512_rcp14_ps(v))
#define vrsqrt(v) rough_rsqrt(v)

#define dot_halves(a, b) ((vi)_mm512_madd_epi16((__m512i)(a), (__m512i)(b)))
#define multiply_high(a, b) ((vh)_mm512_mulhi_epu16((__m512i)(a), (__m512i)(b)))
#define multiply_fractions(a, b) ((vh)_mm512_mulhrs_epi16((__m512i)(a), (__m512i)(b)))
#define any_half_above(v, limit) \
    (_mm512_cmpgt_epi16_mask((__m512i)(v), _mm512_set1_epi16(limit)) != 0)
#define add_saturated(a, b) ((vh)_mm512_adds_epu16((__m512i)(a), (__m512i)(b)))
#define mean_of_halves(a, b) ((vh)_mm512_avg_epu16((__m512i)(a), (__m512i)(b)))
#define subtract_saturated(a, b) ((vh)_mm512_subs_epu16((__m512i)(a), (__m512i)(b)))
#define shuffle_bytes(v, bytes) ((vi)_mm512_shuffle_epi8((__m512i)(v), (__m512i)(bytes)))

#define load_bytes(from) ((vi)_mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)(from))))
#define store_streaming(to, v) _mm512_stream_si512((void *)(to), (__m512i)(v))

#define permute(v, lanes) ((vi)_mm512_permutexvar_epi32((__m512i)(lanes), (__m512i)(v)))
#define lookup16(table, index) permute(_mm512_loadu_si512(table), index)
/* Merging into the source spares Zen 4 a false dependency on the destination. */
#define compress(bits, v) ((vi)_mm512_mask_compress_epi32((__m512i)(v), bits, (__m512i)(v)))
#define expand(bits, v) ((vi)_mm512_maskz_expand_epi32(bits, (__m512i)(v)))

#define first_equal first_equal
INLINE vi first_equal(vi v)
{
    const vi itself = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768
    };
    const vi equals = (vi)_mm512_conflict_epi32((__m512i)v) | itself;
    return 31 - (vi)_mm512_lzcnt_epi32((__m512i)(equals & -equals));
}

/* By the low five bits of the index. */
INLINE vf lookup32(const float table[32], vi index)
{
    return _mm512_permutex2var_ps(_mm512_loadu_ps(table), (__m512i)index,
                                  _mm512_loadu_ps(table + 16));
}

#define lookup64 lookup64
INLINE vi lookup64(const vi table[4], vi index)
{
    const __m512i low =
        _mm512_permutex2var_epi32((__m512i)table[0], (__m512i)index, (__m512i)table[1]);
    const __m512i high =
        _mm512_permutex2var_epi32((__m512i)table[2], (__m512i)index, (__m512i)table[3]);
    return iselect(_mm512_test_epi32_mask((__m512i)index, _mm512_set1_epi32(32)), high, low);
}

#define zip_low(a, b) ((vf)_mm512_unpacklo_ps(a, b))
#define zip_high(a, b) ((vf)_mm512_unpackhi_ps(a, b))
#define join_low(a, b) ((vf)_mm512_shuffle_ps(a, b, 0x44))
#define join_high(a, b) ((vf)_mm512_shuffle_ps(a, b, 0xee))

/* Every other lane of a and then b. Only here is that one instruction. */
#define EVEN_NUMBERS ((vi){ 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30 })
#define even_lanes(a, b) ((vf)_mm512_permutex2var_ps(a, (__m512i)EVEN_NUMBERS, b))
#define odd_lanes(a, b) ((vf)_mm512_permutex2var_ps(a, (__m512i)(EVEN_NUMBERS + 1), b))

#define load_quarters load_quarters
INLINE vf load_quarters(const void *const *from)
{
    __m512 v = _mm512_castps128_ps512(_mm_loadu_ps(from[0]));
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from[4]), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from[8]), 2);
    return _mm512_insertf32x4(v, _mm_loadu_ps(from[12]), 3);
}

INLINE void transpose_quarters(vi v[4])
{
    const __m512i a = _mm512_shuffle_i32x4((__m512i)v[0], (__m512i)v[1], 0x44);
    const __m512i b = _mm512_shuffle_i32x4((__m512i)v[2], (__m512i)v[3], 0x44);
    const __m512i c = _mm512_shuffle_i32x4((__m512i)v[0], (__m512i)v[1], 0xee);
    const __m512i d = _mm512_shuffle_i32x4((__m512i)v[2], (__m512i)v[3], 0xee);
    v[0] = (vi)_mm512_shuffle_i32x4(a, b, 0x88);
    v[1] = (vi)_mm512_shuffle_i32x4(a, b, 0xdd);
    v[2] = (vi)_mm512_shuffle_i32x4(c, d, 0x88);
    v[3] = (vi)_mm512_shuffle_i32x4(c, d, 0xdd);
}

INLINE void store_quarters(float *to, size_t stride, vf v)
{
    _mm_storeu_ps(to, _mm512_castps512_ps128(v));
    _mm_storeu_ps(to + stride, _mm512_extractf32x4_ps(v, 1));
    _mm_storeu_ps(to + 2 * stride, _mm512_extractf32x4_ps(v, 2));
    _mm_storeu_ps(to + 3 * stride, _mm512_extractf32x4_ps(v, 3));
}
