#include "import/spread.h"

#include <assert.h>

#include "import/memory.h"

static int compare_doubles(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

struct spread spread_of(double *values, uint32_t count, double share)
{
    assert(count > 0);
    qsort(values, count, sizeof *values, compare_doubles);
    const uint32_t outer = (uint32_t)(share * count);
    return (struct spread){ values[outer], values[count - 1 - outer] };
}

struct vec3 spread_find_origin(const struct vec3 *positions, uint32_t count)
{
    double *values = NEW(double, (size_t)3 * count);
    double *axes[3] = { values, values + count, values + (size_t)2 * count };
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        axes[0][kept] = positions[i].x;
        axes[1][kept] = positions[i].y;
        axes[2][kept] = positions[i].z;
        /* Scanners leave a point at zero where they saw nothing. */
        kept += vec3_length(positions[i]) > 0;
    }
    double middle[3] = { 0 }, squares = 0;
    for (int axis = 0; axis < 3 && kept > 0; axis++) {
        const struct spread spread = spread_of(axes[axis], kept, 0.05);
        middle[axis] = round((spread.low + spread.high) / 2);
        squares += (spread.high - spread.low) * (spread.high - spread.low);
    }
    free(values);
    const struct vec3 origin = { middle[0], middle[1], middle[2] };
    /* Nearer than this, a float resolves a hundredth of a millimetre. */
    const double near = 100;
    return vec3_length(origin) > MAX(near, sqrt(squares)) ? origin : (struct vec3){ 0 };
}
