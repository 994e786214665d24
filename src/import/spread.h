/* Where most of a sample lies, whatever strays it has. */
#pragma once

#include <stdint.h>

#include "base/space.h"

struct spread {
    double low, high;
};

/* Of all but the given share at each end. Sorts the values, which must be numbers; at least one. */
struct spread spread_of(double *values, uint32_t count, double share);

/* A point among positions that lie further from zero than from each other, so that floats relative
 * to it keep their millimetres; otherwise zero. */
struct vec3 spread_find_origin(const struct vec3 *positions, uint32_t count);
