/* Every vector operation in plain GNU C, unless the instruction set's header has defined it. */
#pragma once

#include <math.h>

#define EACH_LANE(lane) \
    UNROLLED            \
    for (int lane = 0; (lane) < LANES; (lane)++) // NOLINT

/* Over the numbers of the bits that are set, from the lowest. */
#define EACH_BIT(bit, bits)                                                               \
    for (uint32_t left = (bits), bit; left && ((bit) = (uint32_t)__builtin_ctz(left), 1); \
         left &= left - 1) // NOLINT

enum { ALL_LANES = (1 << LANES) - 1 };

INLINE vf splat(float value)
{
    return value - (vf){ 0 };
}

INLINE vi isplat(int32_t value)
{
    return value - (vi){ 0 };
}

INLINE vi iload(const void *from)
{
    vi v;
    memcpy(&v, from, sizeof v);
    return v;
}

INLINE vf vload(const float *from)
{
    return (vf)iload(from);
}

INLINE void istore(void *to, vi v)
{
    memcpy(to, &v, sizeof v);
}

INLINE vi lane_numbers(void)
{
    static const int32_t numbers[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 };
    return iload(numbers);
}

INLINE vf to_float(vi v)
{
    return __builtin_convertvector(v, vf);
}

/* Masks. */

#ifndef MASKS_ARE_BITS
typedef vi mask;

#define vless(a, b) ((a) < (b))
#define iless(a, b) ((a) < (b))
#define iequal(a, b) ((a) == (b))
#define uless(a, b) ((vu)(a) < (vu)(b))
#define not_negative(a) ((a) > -1)

INLINE mask mask_from_bits(uint32_t bits)
{
    const vi weights = 1 << lane_numbers();
    return (weights & (int32_t)bits) == weights;
}
#endif

#ifndef iselect
INLINE vi iselect(mask m, vi a, vi b)
{
    return (m & a) | (~m & b);
}
#endif

#ifndef vselect
#define vselect(m, a, b) ((vf)iselect(m, (vi)(a), (vi)(b)))
#endif

/* v, or 0 in the lanes where `test` is negative. */
#ifndef unless_negative
#define unless_negative(test, v) vselect(not_negative(test), v, splat(0))
#endif

#ifndef mask_bits
INLINE uint32_t mask_bits(mask m)
{
    uint32_t bits = 0;
    EACH_LANE (i)
        bits |= (uint32_t)m[i] & 1U << i;
    return bits;
}
#endif

/* `to` is aligned; the other lanes may be read and written back. */
#ifndef store_where
#define store_where(to, m, v) (*(vi *)(to) = iselect(m, (vi)(v), *(vi *)(to)))
#endif

/* The first `count` lanes, as bits. */
INLINE uint32_t first_lanes(uint32_t count)
{
    return count >= LANES ? ALL_LANES : (1U << count) - 1;
}

/* Arithmetic. vmin and vmax give b where a is NaN. */

#ifndef vmin
INLINE vf vmin(vf a, vf b)
{
    return vselect(a < b, a, b);
}

INLINE vf vmax(vf a, vf b)
{
    return vselect(a > b, a, b);
}
#endif

#ifndef imin
INLINE vi imin(vi a, vi b)
{
    return iselect(a < b, a, b);
}

INLINE vi imax(vi a, vi b)
{
    return iselect(a > b, a, b);
}

INLINE vi umin(vi a, vi b)
{
    return iselect(uless(a, b), a, b);
}
#endif

#ifndef least_lane
INLINE float least_lane(vf v)
{
    float least = v[0];
    EACH_LANE (i)
        least = v[i] < least ? v[i] : least;
    return least;
}
#endif

/* To the nearest. Any integer may come of NaN, or of a value out of range. */
#ifndef round_to_int
INLINE vi round_to_int(vf v)
{
    vi result = { 0 };
    EACH_LANE (i)
        result[i] = (int32_t)lrintf(v[i]);
    return result;
}
#endif

#ifndef vfloor
INLINE vf vfloor(vf v)
{
    const vf nearest = to_float(round_to_int(v));
    return nearest + to_float(nearest > v);
}
#endif

#ifndef vsqrt
INLINE vf vsqrt(vf v)
{
    EACH_LANE (i)
        v[i] = sqrtf(v[i]);
    return v;
}
#endif

/* Good to 11 bits. */
#ifndef rough_rsqrt
#define rough_rsqrt(v) (1 / vsqrt(v))
#define rough_reciprocal(v) (1 / (v))
#endif

INLINE vf exact_rsqrt(vf v)
{
    const vf estimate = rough_rsqrt(v);
    return estimate * (1.5f - 0.5f * v * estimate * estimate);
}

/* Good to 14 bits. */
#ifndef vrsqrt
INLINE vf vrsqrt(vf v)
{
    return exact_rsqrt(v);
}
#endif

/* Lanes as pairs of 16-bit halves. An instruction set may have shuffle_bytes(v, bytes), which picks
 * bytes within each group of sixteen, and gives 0 for an index with the top bit set. */

#ifndef dot_halves
/* The signed halves multiplied, and the two products added. */
INLINE vi dot_halves(vi a, vi b)
{
    return ((vi)((vu)a << 16) >> 16) * ((vi)((vu)b << 16) >> 16) + (a >> 16) * (b >> 16);
}

/* a * b / 65536 */
INLINE vh multiply_high(vh a, vh b)
{
    return (vh)(((vu)a & 0xffff) * ((vu)b & 0xffff) >> 16 |
                (((vu)a >> 16) * ((vu)b >> 16) & 0xffff0000));
}

INLINE vh add_saturated(vh a, vh b)
{
    return (a + b) | (vh)((vh)(a + b) < a);
}

INLINE vh subtract_saturated(vh a, vh b)
{
    return (a - b) & (vh)(a > b);
}
#endif

/* Of signed halves: a * b / 32768, to the nearest. */
#ifndef multiply_fractions
INLINE vh multiply_fractions(vh a, vh b)
{
    const vi low = dot_halves((vi)a & 0xffff, (vi)b), high = dot_halves((vi)a & ~0xffff, (vi)b);
    return (vh)(((low + 0x4000) >> 15 & 0xffff) | (vi)((vu)(high + 0x4000) << 1 & 0xffff0000));
}
#endif

/* Of halves below 32768. */
#ifndef any_half_above
#define any_half_above(v, limit) \
    (mask_bits(iless(isplat(0), (vi)subtract_saturated(v, (vh){ 0 } + (limit)))) != 0)
#endif

/* A sum of multiply_high's products, which may keep their fractions until the end. */
#ifndef weighted_add
typedef vh weighted_sum;
#define weighted_begin(start) (start)
#define weighted_add(sum, value, weight) ((sum) + multiply_high(value, weight))
#define weighted_end(sum) (sum)
#endif

/* Rounded up. */
#ifndef mean_of_halves
INLINE vh mean_of_halves(vh a, vh b)
{
    return (a | b) - ((a ^ b) >> 1);
}
#endif

#ifndef hmin
INLINE vh hmin(vh a, vh b)
{
    return a - subtract_saturated(a, b);
}

INLINE vh hmax(vh a, vh b)
{
    return b + subtract_saturated(a, b);
}
#endif

INLINE vi join_halves(vi low, vi high)
{
    return (low & 0xffff) | (vi)((vu)high << 16);
}

/* choose_half gives the high or the low half of each lane, as a number. */
#ifdef shuffle_bytes
INLINE vi half_chooser(bool high)
{
    return (lane_numbers() & 3) * 0x0404 + (int32_t)(high ? 0x80800302 : 0x80800100);
}

#define choose_half(v, chooser) shuffle_bytes(v, chooser)
#else
#define half_chooser(high) isplat((high) ? 16 : 0)
#define choose_half(v, chooser) ((vi)((vu)(v) >> (chooser)[0] & 0xffff))
#endif

/* The low half, twice. */
#if defined(shuffle_bytes) && !defined(both_halves)
#define both_halves(v) ((vh)shuffle_bytes(v, (lane_numbers() & 3) * 0x04040404 + 0x01000100))
#elif !defined(both_halves)
#define both_halves(v) ((vh)join_halves(v, v))
#endif

/* Numbers too small for a float's exponent count as 0 from the first call to the second, which
 * takes what the first gave. Small Intel cores take a hundred times as long over each. */
#ifndef begin_flushing_denormals
#define begin_flushing_denormals() 0U
#define end_flushing_denormals(before) ((void)(before))
#endif

/* Memory. */

#ifndef load_bytes
INLINE vi load_bytes(const uint8_t *from)
{
    return (vi){ from[0], from[1], from[2], from[3] };
}
#endif

/* Past the cache, to an aligned address; others see it after finish_streaming. */
#ifndef store_streaming
#define store_streaming(to, v) istore(to, v)
#define finish_streaming() ((void)0)
#endif

/* Moving values between lanes. */

/* Where bytes can be shuffled, four lanes take their orders from a table. */
#if defined(shuffle_bytes) && LANES == 4
#define permute(v, lanes) shuffle_bytes(v, bytes_of_lanes(lanes))
#define compress(bits, v) shuffle_bytes(v, iload(bytes_chosen[bits]))
#define expand(bits, v) shuffle_bytes(v, iload(bytes_before[bits]))
#endif

#ifndef permute
INLINE vi permute(vi v, vi lanes)
{
    return (vi){ v[lanes[0] & 3], v[lanes[1] & 3], v[lanes[2] & 3], v[lanes[3] & 3] };
}
#endif

/* Sixteen lanes use the low four bits of any index; fewer need it in range. */
#ifndef lookup16
INLINE vi lookup16(const int32_t table[16], vi index)
{
    return (vi){ table[index[0]], table[index[1]], table[index[2]], table[index[3]] };
}
#endif

INLINE vf lookup16_floats(const float table[16], vi index)
{
    return (vf)lookup16((const int32_t *)table, index);
}

#ifndef compress
#include "render/simd/tables.h"

/* The chosen lanes, moved to the front; the others hold anything. */
INLINE vi compress(uint32_t bits, vi v)
{
    return permute(v, load_bytes(lanes_chosen[bits]));
}

/* The reverse, with zeros in the other lanes. */
INLINE vi expand(uint32_t bits, vi v)
{
    return permute(v, load_bytes(lanes_before[bits])) & mask_from_bits(bits);
}
#endif

/* For each lane, the number of the first lane that holds the same value. */
#ifndef first_equal
INLINE vi first_equal(vi v)
{
    vi first = lane_numbers();
    UNROLLED
    for (int i = LANES - 2; i >= 0; i--)
        first = iselect(v == v[i], isplat(i), first);
    return first;
}
#endif

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (vi){ __VA_ARGS__ })
#endif

/* Stores a0 b0 a1 b1 and so on: two vectors in all. */
INLINE void store_alternating(int32_t *to, vi a, vi b)
{
#define TWO_FROM(lane) (lane), (lane) + LANES, (lane) + 1, (lane) + 1 + LANES
#if LANES == 4
#define HALF_FROM(lane) TWO_FROM(lane)
#elif LANES == 8
#define HALF_FROM(lane) TWO_FROM(lane), TWO_FROM((lane) + 2)
#else
#define HALF_FROM(lane) \
    TWO_FROM(lane), TWO_FROM((lane) + 2), TWO_FROM((lane) + 4), TWO_FROM((lane) + 6)
#endif
    istore(to, SHUFFLE(a, b, HALF_FROM(0)));
    istore(to + LANES, SHUFFLE(a, b, HALF_FROM(LANES / 2)));
}

/* Within each group of four lanes: a0 b0 a1 b1, a2 b2 a3 b3, a0 a1 b0 b1 and a2 a3 b2 b3. */
#ifndef zip_low
#define zip_low(a, b) SHUFFLE(a, b, 0, 4, 1, 5)
#define zip_high(a, b) SHUFFLE(a, b, 2, 6, 3, 7)
#define join_low(a, b) SHUFFLE(a, b, 0, 1, 4, 5)
#define join_high(a, b) SHUFFLE(a, b, 2, 3, 6, 7)
/* Sixteen bytes from every fourth address, starting with the first. */
#define load_quarters(from) vload((from)[0])
/* Each group of four lanes to its own place, `stride` floats apart. */
#define store_quarters(to, stride, v) istore(to, (vi)(v))
/* In an array of LANES / 4 vectors, group j of vector i changes places with group i of vector j. */
#define transpose_quarters(v) ((void)0)
#endif
