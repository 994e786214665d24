#pragma once

#include "base/space.h"

/* The quarter turn that takes axis 0 (x), 1 (y) or 2 (z) to +y. */
static inline struct affine upright_matrix(int up_axis)
{
    if (up_axis == 0)
        return (struct affine){ { { 0, -1, 0, 0 }, { 1, 0, 0, 0 }, { 0, 0, 1, 0 } } };
    if (up_axis == 2)
        return (struct affine){ { { 1, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, -1, 0, 0 } } };
    return AFFINE_IDENTITY;
}
