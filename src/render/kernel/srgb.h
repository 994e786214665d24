/* Between linear light and the levels of sRGB. */
#pragma once

#include "render/grid.h"
#include "render/simd/tables.h"
#include "render/simd/vmath.h"

/* From linear light in the units of the sums, with BIAS added, to a level from 0 to 255, within a
 * third of one. */
#if LANES == 16
enum { BIAS = SRGB_BIAS };

/* Where a table fits two registers, a line for each quarter of an octave is quickest. */
INLINE vf to_srgb(vf biased, vf dither)
{
    const vi quarter = (vi)biased >> 21;
    return lookup32(srgb_lines[1], quarter) * biased + lookup32(srgb_lines[0], quarter) + dither;
}
#else
enum { BIAS = 112 };

/* Elsewhere, a minimax fit in powers of the square root, exact at white. The bias is the one that
 * lets it follow the curve's straight toe as well. */
INLINE vf to_srgb(vf biased, vf dither)
{
    const vf inverse = rough_rsqrt(biased);
    return (1.0666636f * inverse - 0.00040035521f) * biased +
           ((2763.5644f * inverse - 489.51991f) * inverse + (10.292644f + dither));
}
#endif

INLINE v3 levels_of(v3 color, vf dither)
{
    return (v3){ to_srgb(color.x, dither), to_srgb(color.y, dither), to_srgb(color.z, dither) };
}

/* Of light from 0 to 1. */
INLINE v3 levels_of_floats(v3 color)
{
    const v3 biased =
        v3_add_scaled(v3_all(splat(BIAS)), v3_saturate(color), splat(FULL_WEIGHT - 1));
    return levels_of(biased, splat(0));
}

/* A minimax fit, within a tenth of a level. */
INLINE vf from_srgb(vf share)
{
    const vf x = saturate(share);
    const vf curve =
        0.00104592f + x * (0.02841109f + x * (0.56033268f + x * (0.52659041f + x * -0.1163801f)));
    return vselect(vless(x, splat(0.04045f)), x * (1 / 12.92f), curve);
}

/* Both from 0 to 1. */
INLINE v3 light_of_levels(v3 shares)
{
    return (v3){ from_srgb(shares.x), from_srgb(shares.y), from_srgb(shares.z) };
}
