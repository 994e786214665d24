/* Four numbers at a time, in whatever registers every CPU of the architecture has. A triangle's
 * corners or edges take the first three. */
#pragma once

#include <math.h>
#include <stdint.h>

#include "base/macros.h"

typedef float float4 __attribute__((vector_size(16)));
typedef int32_t int4 __attribute__((vector_size(16)));

static inline float4 select4(int4 where, float4 a, float4 b)
{
    return (float4)((where & (int4)a) | (~where & (int4)b));
}

static inline float select1(int32_t where, float a, float b)
{
    union {
        float value;
        int32_t bits;
    } first = { a }, second = { b };
    first.bits = (where & first.bits) | (~where & second.bits);
    return first.value;
}

static inline float4 min4(float4 a, float4 b)
{
    return select4(a < b, a, b);
}

static inline float4 max4(float4 a, float4 b)
{
    return select4(a > b, a, b);
}

static inline float4 all4(float value)
{
    return (float4){ value, value, value, value };
}

static inline float least_corner(float4 v)
{
    return MIN(MIN(v[0], v[1]), v[2]);
}

static inline float greatest_corner(float4 v)
{
    return MAX(MAX(v[0], v[1]), v[2]);
}

/* From each corner to the next. */
static inline float4 edges_of(float4 v)
{
    return (float4){ v[1], v[2], v[0], v[1] } - (float4){ v[0], v[1], v[2], v[0] };
}

static inline float dot3(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A flat triangle's edges, as bounds on x for each band of y. */
struct edge_bounds {
    float4 x, y, slope;
    int4 is_left, is_right;
};

static inline struct edge_bounds edge_bounds_of(float4 x, float4 y)
{
    const float4 dx = edges_of(x), dy = edges_of(y);
    const float4 rise = dx[0] * dy[1] > dy[0] * dx[1] ? dy : -dy;
    const int4 is_left = rise<-1e-3f, is_right = rise> 1e-3f;
    return (struct edge_bounds){ x, y, dx / select4(is_left | is_right, dy, all4(1)), is_left,
                                 is_right };
}

/* Narrows a span of x to what the triangle may cover between two heights. */
static inline void edge_bounds_narrow(const struct edge_bounds *edges, float bottom, float top,
                                      float span[2])
{
    const float4 a = edges->x + (bottom - edges->y) * edges->slope;
    const float4 b = edges->x + (top - edges->y) * edges->slope;
    span[0] =
        greatest_corner(max4(select4(edges->is_left, min4(a, b), all4(-INFINITY)), all4(span[0])));
    span[1] =
        least_corner(min4(select4(edges->is_right, max4(a, b), all4(INFINITY)), all4(span[1])));
}
