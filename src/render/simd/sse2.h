/* What every x86-64 has, for the generic build. See portable.h for what each operation means. */
#pragma once

#include <emmintrin.h>

#include "render/simd/x86.h"

#define unless_negative(test, v) ((vf)(~((test) >> 31) & (vi)(v)))
#define mask_bits(m) ((uint32_t)_mm_movemask_ps((__m128)(m)))

#define vmin(a, b) ((vf)_mm_min_ps(a, b))
#define vmax(a, b) ((vf)_mm_max_ps(a, b))
#define round_to_int(v) ((vi)_mm_cvtps_epi32(v))
#define vsqrt(v) ((vf)_mm_sqrt_ps(v))
#define rough_rsqrt(v) ((vf)_mm_rsqrt_ps(v))
#define rough_reciprocal(v) ((vf)_mm_rcp_ps(v))

#define dot_halves(a, b) ((vi)_mm_madd_epi16((__m128i)(a), (__m128i)(b)))
#define multiply_high(a, b) ((vh)_mm_mulhi_epu16((__m128i)(a), (__m128i)(b)))
#define any_half_above(v, limit) \
    (_mm_movemask_epi8(_mm_cmpgt_epi16((__m128i)(v), _mm_set1_epi16(limit))) != 0)
#define add_saturated(a, b) ((vh)_mm_adds_epu16((__m128i)(a), (__m128i)(b)))
#define mean_of_halves(a, b) ((vh)_mm_avg_epu16((__m128i)(a), (__m128i)(b)))
#define subtract_saturated(a, b) ((vh)_mm_subs_epu16((__m128i)(a), (__m128i)(b)))

#define store_streaming(to, v) _mm_stream_si128((__m128i *)(to), (__m128i)(v))
