/* Points, colours and elementary functions, a vector of them at a time. */
#pragma once

#include "base/color.h"
#include "render/simd/simd.h"

/* Also a colour: red, green, blue. */
typedef struct {
    vf x, y, z;
} v3;

INLINE vf vabs(vf v)
{
    return (vf)((vi)v & INT32_MAX);
}

INLINE vi sign_bit(vf v)
{
    return (vi)v & INT32_MIN;
}

/* Negates the lanes in which `sign` is negative. */
INLINE vf times_sign(vf v, vf sign)
{
    return (vf)((vi)v ^ sign_bit(sign));
}

INLINE vf at_least(vf v, float low)
{
    return vmax(v, splat(low));
}

INLINE vf at_most(vf v, float high)
{
    return vmin(v, splat(high));
}

/* NaN becomes 0. */
INLINE vf saturate(vf v)
{
    return at_most(at_least(v, 0), 1);
}

INLINE vf only_where(mask m, vf v)
{
#ifdef MASKS_ARE_BITS
    return vselect(m, v, splat(0));
#else
    return (vf)(m & (vi)v);
#endif
}

INLINE vf mix(vf a, vf b, vf t)
{
    return a + (b - a) * t;
}

INLINE vf fraction(vf v)
{
    return v - vfloor(v);
}

/* Splits off the exponent so that 0.75 to 1.5 is left. The polynomials here are minimax fits; this
 * one's relative error is under 4e-4, also near 1, where highlights need it. */
INLINE vf vlog2(vf v)
{
    const vi exponent = (vi)((vu)v - 0x3f400000) >> 23;
    const vf t = (vf)((vu)v - ((vu)exponent << 23)) - 1;
    return to_float(exponent) +
           t * (1.44253118f + t * (-0.72683182f + t * (0.49724553f + t * -0.27135692f)));
}

/* For v from -126 to 127; the relative error is under 1e-4. */
INLINE vf vexp2(vf v)
{
    const vf whole = vfloor(v), t = v - whole;
    const vf power = 1 + t * (0.6951171f + t * (0.22764358f + t * 0.07706834f));
    return (vf)((vu)power + ((vu)round_to_int(whole) << 23));
}

/* Of an angle in turns; the error is under 1e-4. */
INLINE vf sine_of_turns(vf turns)
{
    const vf t = vabs(fraction(turns - 0.25f) - 0.5f) - 0.25f, square = t * t;
    return t * (6.28127972f + square * (-41.09521147f + square * 73.58501024f));
}

INLINE v3 v3_splat(const float v[3])
{
    return (v3){ splat(v[0]), splat(v[1]), splat(v[2]) };
}

INLINE v3 v3_color(struct color color)
{
    return (v3){ splat(color.r), splat(color.g), splat(color.b) };
}

INLINE v3 v3_all(vf v)
{
    return (v3){ v, v, v };
}

INLINE v3 v3_add(v3 a, v3 b)
{
    return (v3){ a.x + b.x, a.y + b.y, a.z + b.z };
}

INLINE v3 v3_sub(v3 a, v3 b)
{
    return (v3){ a.x - b.x, a.y - b.y, a.z - b.z };
}

INLINE v3 v3_mul(v3 a, v3 b)
{
    return (v3){ a.x * b.x, a.y * b.y, a.z * b.z };
}

INLINE v3 v3_scale(v3 v, vf factor)
{
    return v3_mul(v, v3_all(factor));
}

/* a + b * factor */
INLINE v3 v3_add_scaled(v3 a, v3 b, vf factor)
{
    return v3_add(a, v3_scale(b, factor));
}

INLINE v3 v3_saturate(v3 v)
{
    return (v3){ saturate(v.x), saturate(v.y), saturate(v.z) };
}

INLINE v3 v3_mix(v3 a, v3 b, vf t)
{
    return v3_add_scaled(a, v3_sub(b, a), t);
}

INLINE vf v3_dot(v3 a, v3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vf v3_dot_plus(v3 a, v3 b, vf addend)
{
    return a.x * b.x + (a.y * b.y + (a.z * b.z + addend));
}

INLINE v3 v3_cross(v3 a, v3 b)
{
    return (v3){ a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x };
}

INLINE v3 v3_normalize(v3 v)
{
    return v3_scale(v, vrsqrt(v3_dot(v, v)));
}

INLINE v3 v3_normalize_roughly(v3 v)
{
    return v3_scale(v, rough_rsqrt(v3_dot_plus(v, v, splat(1e-30f))));
}

INLINE vf row_times_direction(const float row[3], v3 v)
{
    return row[0] * v.x + (row[1] * v.y + row[2] * v.z);
}

INLINE vf row_times_point(const float row[4], v3 p)
{
    return row[0] * p.x + (row[1] * p.y + (row[2] * p.z + row[3]));
}

INLINE v3 v3_rotate(const float rows[3][3], v3 v)
{
    return (v3){ row_times_direction(rows[0], v), row_times_direction(rows[1], v),
                 row_times_direction(rows[2], v) };
}
