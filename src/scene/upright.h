#pragma once

#include "base/space.h"

/* Added to an axis, for its other end. */
enum { AXIS_NEGATIVE = 3 };

/* The turn that takes axis 0 (x), 1 (y) or 2 (z) to +y. */
static inline struct affine upright_matrix(int up_axis)
{
    const double sign = up_axis >= AXIS_NEGATIVE ? -1 : 1;
    if (up_axis % 3 == 0)
        return (struct affine){ { { 0, -sign, 0, 0 }, { sign, 0, 0, 0 }, { 0, 0, 1, 0 } } };
    if (up_axis % 3 == 2)
        return (struct affine){ { { 1, 0, 0, 0 }, { 0, 0, sign, 0 }, { 0, -sign, 0, 0 } } };
    return (struct affine){ { { sign, 0, 0, 0 }, { 0, sign, 0, 0 }, { 0, 0, 1, 0 } } };
}
