#include "scene/transform.h"

struct affine transform_matrix(const struct transform *transform)
{
    const double(*shear)[3] = transform->shear;
    const struct quat rotate = transform->rotate;
    const struct vec3 scale = transform->scale;
    const struct vec3 x =
        vec3_scale(quat_rotate(rotate, (struct vec3){ 1, shear[1][0], shear[2][0] }), scale.x);
    const struct vec3 y =
        vec3_scale(quat_rotate(rotate, (struct vec3){ shear[0][1], 1, shear[2][1] }), scale.y);
    const struct vec3 z =
        vec3_scale(quat_rotate(rotate, (struct vec3){ shear[0][2], shear[1][2], 1 }), scale.z);
    struct affine own = { { { x.x, y.x, z.x, 0 }, { x.y, y.y, z.y, 0 }, { x.z, y.z, z.z, 0 } } };

    const struct vec3 drift = vec3_sub(transform->pivot, affine_direction(&own, transform->pivot));
    const struct vec3 shift = vec3_add(transform->translate, drift);
    own.m[0][3] = shift.x;
    own.m[1][3] = shift.y;
    own.m[2][3] = shift.z;
    return affine_multiply(&transform->matrix, &own);
}

struct quat quat_from_axis_angle(struct vec3 axis, double degrees)
{
    if (vec3_length(axis) == 0)
        return QUAT_IDENTITY;
    /* Reduced while still in degrees, where it is exact, for spins that have run for years. */
    const double half = radians(fmod(degrees, 720)) / 2;
    const struct vec3 v = vec3_scale(vec3_normalize(axis), sin(half));
    return (struct quat){ v.x, v.y, v.z, cos(half) };
}

struct quat quat_from_euler(struct vec3 degrees)
{
    const struct quat x = quat_from_axis_angle((struct vec3){ 1, 0, 0 }, degrees.x);
    const struct quat y = quat_from_axis_angle((struct vec3){ 0, 1, 0 }, degrees.y);
    const struct quat z = quat_from_axis_angle((struct vec3){ 0, 0, 1 }, degrees.z);
    return quat_multiply(z, quat_multiply(y, x));
}

struct quat quat_multiply(struct quat a, struct quat b)
{
    return (struct quat){ a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
                          a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
                          a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
                          a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z };
}

static double quat_dot(struct quat a, struct quat b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
}

struct quat quat_normalize(struct quat q)
{
    const double length = sqrt(quat_dot(q, q));
    if (!isnormal(length))
        return QUAT_IDENTITY;
    return (struct quat){ q.x / length, q.y / length, q.z / length, q.w / length };
}

struct quat quat_slerp(struct quat a, struct quat b, double t)
{
    const double cosine = quat_dot(a, b);
    double from = 1 - t, to = t;
    if (fabs(cosine) < 1 - 1e-9) {
        const double angle = acos(fabs(cosine));
        from = sin(from * angle);
        to = sin(to * angle);
    }
    if (cosine < 0)
        to = -to;
    return quat_normalize((struct quat){ from * a.x + to * b.x, from * a.y + to * b.y,
                                         from * a.z + to * b.z, from * a.w + to * b.w });
}

struct vec3 quat_rotate(struct quat q, struct vec3 v)
{
    const struct vec3 axis = { q.x, q.y, q.z };
    const struct vec3 twice = vec3_scale(vec3_cross(axis, v), 2);
    return vec3_add(v, vec3_add(vec3_scale(twice, q.w), vec3_cross(axis, twice)));
}
