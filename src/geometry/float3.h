/* Three floats in one register, for loops that visit every triangle of a large mesh. */
#pragma once

#include <math.h>
#include <stdint.h>

typedef float float3 __attribute__((vector_size(16))); /* the fourth is 0 */
typedef int32_t float3_mask __attribute__((vector_size(16)));

static inline float3 float3_load(const float v[3])
{
    return (float3){ v[0], v[1], v[2], 0 };
}

static inline void float3_store(float3 v, float out[3])
{
    out[0] = v[0];
    out[1] = v[1];
    out[2] = v[2];
}

static inline float float3_dot(float3 a, float3 b)
{
    const float3 terms = a * b;
    return terms[0] + terms[1] + terms[2];
}

static inline float float3_length(float3 v)
{
    return sqrtf(float3_dot(v, v));
}

/* Zero stays zero. */
static inline float3 float3_normalize(float3 v)
{
    const float length = float3_length(v);
    return length > 0 ? v / length : (float3){ 0 };
}

static inline float3 float3_cross(float3 a, float3 b)
{
    const float3 product =
        a * (float3){ b[1], b[2], b[0], b[3] } - (float3){ a[1], a[2], a[0], a[3] } * b;
    return (float3){ product[1], product[2], product[0], product[3] };
}

static inline float3 float3_choose(float3_mask first, float3 a, float3 b)
{
    return (float3)((first & (float3_mask)a) | (~first & (float3_mask)b));
}

/* These give `b` where `a` is not a number. */
static inline float3 float3_min(float3 a, float3 b)
{
    return float3_choose(a < b, a, b);
}

static inline float3 float3_max(float3 a, float3 b)
{
    return float3_choose(a > b, a, b);
}
