/* SSE4.1 and SSSE3, beyond what SSE2 has. See portable.h for what each operation means. */
#pragma once

#include <smmintrin.h>

#include "render/simd/sse2.h"
#include "render/simd/tables.h"

#define imin(a, b) ((vi)_mm_min_epi32((__m128i)(a), (__m128i)(b)))
#define imax(a, b) ((vi)_mm_max_epi32((__m128i)(a), (__m128i)(b)))
#define umin(a, b) ((vi)_mm_min_epu32((__m128i)(a), (__m128i)(b)))
#define hmin(a, b) ((vh)_mm_min_epu16((__m128i)(a), (__m128i)(b)))
#define hmax(a, b) ((vh)_mm_max_epu16((__m128i)(a), (__m128i)(b)))
#define multiply_fractions(a, b) ((vh)_mm_mulhrs_epi16((__m128i)(a), (__m128i)(b)))
#define vfloor(v) ((vf)_mm_floor_ps(v))
#define iselect(m, a, b) ((vi)_mm_blendv_ps((__m128)(b), (__m128)(a), (__m128)(m)))

#define shuffle_bytes(v, bytes) ((vi)_mm_shuffle_epi8((__m128i)(v), (__m128i)(bytes)))
#define load_bytes(from) ((vi)_mm_cvtepu8_epi32(_mm_loadu_si32(from)))

/* The low byte of each lane in all four of its bytes, times four, and counted up. */
#define bytes_of_lanes(lanes) \
    (shuffle_bytes((lanes) << 2 & 12, ((vi){ 0, 0x04040404, 0x08080808, 0x0c0c0c0c })) + 0x03020100)
