/* Points, boxes and transforms outside the kernels. They are doubles, so that survey coordinates
 * survive until the camera's position has been subtracted. */
#pragma once

#include <math.h>
#include <stdbool.h>

struct vec3 {
    double x, y, z;
};

struct quat {
    double x, y, z, w;
};

/* m[row][column]; the last column is the translation. */
struct affine {
    double m[3][4];
};

struct box {
    struct vec3 low, high;
};

/* Where dot(normal, point) is more than `offset`. A zeroed one holds nothing. */
struct half_space {
    struct vec3 normal;
    double offset;
};

#define QUAT_IDENTITY ((struct quat){ 0, 0, 0, 1 })
#define AFFINE_IDENTITY ((struct affine){ { { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, 1, 0 } } })
#define BOX_EMPTY \
    ((struct box){ { INFINITY, INFINITY, INFINITY }, { -INFINITY, -INFINITY, -INFINITY } })

static inline double radians(double degrees)
{
    return degrees * (M_PI / 180);
}

static inline struct vec3 vec3_from_floats(const float v[3])
{
    return (struct vec3){ v[0], v[1], v[2] };
}

static inline void vec3_to_floats(struct vec3 v, float out[3])
{
    out[0] = (float)v.x;
    out[1] = (float)v.y;
    out[2] = (float)v.z;
}

static inline struct vec3 vec3_add(struct vec3 a, struct vec3 b)
{
    return (struct vec3){ a.x + b.x, a.y + b.y, a.z + b.z };
}

static inline struct vec3 vec3_sub(struct vec3 a, struct vec3 b)
{
    return (struct vec3){ a.x - b.x, a.y - b.y, a.z - b.z };
}

static inline struct vec3 vec3_scale(struct vec3 v, double factor)
{
    return (struct vec3){ v.x * factor, v.y * factor, v.z * factor };
}

static inline struct vec3 vec3_mix(struct vec3 a, struct vec3 b, double t)
{
    return vec3_add(a, vec3_scale(vec3_sub(b, a), t));
}

static inline double vec3_dot(struct vec3 a, struct vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline struct vec3 vec3_cross(struct vec3 a, struct vec3 b)
{
    return (struct vec3){ a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x };
}

static inline double vec3_length(struct vec3 v)
{
    return sqrt(vec3_dot(v, v));
}

/* The zero vector stays zero. */
static inline struct vec3 vec3_normalize(struct vec3 v)
{
    const double length = vec3_length(v);
    return length > 0 ? vec3_scale(v, 1 / length) : v;
}

static inline struct vec3 affine_direction(const struct affine *a, struct vec3 v)
{
    return (struct vec3){ a->m[0][0] * v.x + a->m[0][1] * v.y + a->m[0][2] * v.z,
                          a->m[1][0] * v.x + a->m[1][1] * v.y + a->m[1][2] * v.z,
                          a->m[2][0] * v.x + a->m[2][1] * v.y + a->m[2][2] * v.z };
}

static inline struct vec3 affine_column(const struct affine *a, int column)
{
    return (struct vec3){ a->m[0][column], a->m[1][column], a->m[2][column] };
}

/* How much it enlarges the axis that it enlarges most. */
static inline double affine_largest_scale(const struct affine *a)
{
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        largest = fmax(vec3_length(affine_column(a, axis)), largest);
    return largest;
}

static inline struct vec3 affine_point(const struct affine *a, struct vec3 p)
{
    return vec3_add(affine_direction(a, p), affine_column(a, 3));
}

/* Applies b first. */
struct affine affine_multiply(const struct affine *a, const struct affine *b);
double affine_determinant(const struct affine *a);
/* The inverse transpose times the determinant; it exists for flattened shapes too. */
struct affine affine_cofactors(const struct affine *a);
bool affine_invert(const struct affine *a, struct affine *inverse);
/* World space to that of an eye which looks down -z, as gluLookAt. Any `up` is safe. */
struct affine affine_look_at(struct vec3 eye, struct vec3 target, struct vec3 up);

static inline bool half_space_holds(struct half_space half, struct vec3 point)
{
    return vec3_dot(half.normal, point) > half.offset;
}

/* The same, in the space from which a matrix leads to its own. */
static inline struct half_space half_space_pull_back(struct half_space half, const struct affine *a)
{
    return (struct half_space){ { vec3_dot(half.normal, affine_column(a, 0)),
                                  vec3_dot(half.normal, affine_column(a, 1)),
                                  vec3_dot(half.normal, affine_column(a, 2)) },
                                half.offset - vec3_dot(half.normal, affine_column(a, 3)) };
}

static inline bool box_is_empty(struct box box)
{
    return !(box.low.x <= box.high.x);
}

static inline struct vec3 box_center(struct box box)
{
    return vec3_mix(box.low, box.high, 0.5);
}

static inline bool box_holds(struct box box, struct box inner)
{
    return inner.low.x >= box.low.x && inner.low.y >= box.low.y && inner.low.z >= box.low.z &&
           inner.high.x <= box.high.x && inner.high.y <= box.high.y && inner.high.z <= box.high.z;
}

/* Bits 0, 1 and 2 of `index` choose the high side in x, y and z. */
static inline struct vec3 box_corner(struct box box, int index)
{
    return (struct vec3){ index & 1 ? box.high.x : box.low.x, index & 2 ? box.high.y : box.low.y,
                          index & 4 ? box.high.z : box.low.z };
}

struct box box_unite(struct box a, struct box b);
struct box box_include(struct box box, struct vec3 point);
struct box box_transform(struct box box, const struct affine *a);
/* Whether a ray meets it within so many lengths of its direction, with some slack for rounding. */
bool box_meets_ray(struct box box, struct vec3 origin, struct vec3 direction, double reach);
