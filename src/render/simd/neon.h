/* AArch64's Advanced SIMD. See portable.h for what each operation means. */
#pragma once

#include <arm_neon.h>

#include "render/simd/tables.h"

#define iselect(m, a, b) ((vi)vbslq_s32((uint32x4_t)(m), (int32x4_t)(a), (int32x4_t)(b)))
#define mask_bits(m) vaddvq_u32((uint32x4_t)((m) & (vi){ 1, 2, 4, 8 }))

#define vmin(a, b) ((vf)vminnmq_f32((float32x4_t)(a), (float32x4_t)(b)))
#define vmax(a, b) ((vf)vmaxnmq_f32((float32x4_t)(a), (float32x4_t)(b)))
#define imin(a, b) ((vi)vminq_s32((int32x4_t)(a), (int32x4_t)(b)))
#define imax(a, b) ((vi)vmaxq_s32((int32x4_t)(a), (int32x4_t)(b)))
#define umin(a, b) ((vi)vminq_u32((uint32x4_t)(a), (uint32x4_t)(b)))
#define hmin(a, b) ((vh)vminq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define hmax(a, b) ((vh)vmaxq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define least_lane(v) vminvq_f32((float32x4_t)(v))
#define round_to_int(v) ((vi)vcvtnq_s32_f32((float32x4_t)(v)))
#define vfloor(v) ((vf)vrndmq_f32((float32x4_t)(v)))
#define vsqrt(v) ((vf)vsqrtq_f32((float32x4_t)(v)))
#define multiply_fractions(a, b) ((vh)vqrdmulhq_s16((int16x8_t)(a), (int16x8_t)(b)))
#define any_half_above(v, limit) (vmaxvq_u16((uint16x8_t)(v)) > (limit))
#define add_saturated(a, b) ((vh)vqaddq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define mean_of_halves(a, b) ((vh)vrhaddq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define subtract_saturated(a, b) ((vh)vqsubq_u16((uint16x8_t)(a), (uint16x8_t)(b)))
#define both_halves(v) ((vh)vtrn1q_u16((uint16x8_t)(v), (uint16x8_t)(v)))

/* The estimates have 8 bits; one step makes them good to 16. */
#define vrsqrt(v) rough_rsqrt(v)
#define rough_rsqrt rough_rsqrt
INLINE vf rough_rsqrt(vf v)
{
    const float32x4_t estimate = vrsqrteq_f32((float32x4_t)v);
    return (vf)(estimate * vrsqrtsq_f32((float32x4_t)v * estimate, estimate));
}

#define rough_reciprocal rough_reciprocal
INLINE vf rough_reciprocal(vf v)
{
    const float32x4_t estimate = vrecpeq_f32((float32x4_t)v);
    return (vf)(estimate * vrecpsq_f32((float32x4_t)v, estimate));
}

#define dot_halves dot_halves
INLINE vi dot_halves(vi a, vi b)
{
    const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
    return (vi)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
}

#define multiply_high multiply_high
INLINE vh multiply_high(vh a, vh b)
{
    const uint16x8_t x = (uint16x8_t)a, y = (uint16x8_t)b;
    return (vh)vuzp2q_u16((uint16x8_t)vmull_u16(vget_low_u16(x), vget_low_u16(y)),
                          (uint16x8_t)vmull_high_u16(x, y));
}

/* A product that is added as it widens takes two instructions, where the high half takes four. */
typedef uint32x4x2_t weighted_sum;

INLINE weighted_sum weighted_begin(vh start)
{
    const uint16x8_t x = (uint16x8_t)start;
    return (weighted_sum){ { vshll_n_u16(vget_low_u16(x), 16), vshll_high_n_u16(x, 16) } };
}

#define weighted_add weighted_add
INLINE weighted_sum weighted_add(weighted_sum sum, vh value, vh weight)
{
    const uint16x8_t x = (uint16x8_t)value, y = (uint16x8_t)weight;
    return (weighted_sum){ { vmlal_u16(sum.val[0], vget_low_u16(x), vget_low_u16(y)),
                             vmlal_high_u16(sum.val[1], x, y) } };
}

INLINE vh weighted_end(weighted_sum sum)
{
    return (vh)vuzp2q_u16((uint16x8_t)sum.val[0], (uint16x8_t)sum.val[1]);
}

#define shuffle_bytes(v, bytes) ((vi)vqtbl1q_u8((uint8x16_t)(v), (uint8x16_t)(bytes)))
#define bytes_of_lanes(lanes) (((lanes)&3) * 0x04040404 + 0x03020100)
#define lookup16(table, index)                             \
    ((vi)vqtbl4q_u8(vld1q_u8_x4((const uint8_t *)(table)), \
                    (uint8x16_t)((index)*0x04040404 + 0x03020100)))
