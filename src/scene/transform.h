/* Rotations, and the matrix of a node. Angles are in degrees. */
#pragma once

#include "base/space.h"

/* matrix * T(translate) * T(pivot) * R * shear * S * T(-pivot) */
struct transform {
    struct affine matrix;
    struct vec3 translate, scale, pivot;
    struct quat rotate;
    double shear[3][3]; /* [0][1] = a means x += a y; the diagonal is unused */
};

#define TRANSFORM_IDENTITY \
    ((struct transform){ .matrix = AFFINE_IDENTITY, .scale = { 1, 1, 1 }, .rotate = QUAT_IDENTITY })

struct affine transform_matrix(const struct transform *transform);

/* Counter-clockwise seen from the axis's tip. Its length does not matter; zero turns nothing. */
struct quat quat_from_axis_angle(struct vec3 axis, double degrees);
/* About the fixed x axis, then y, then z. */
struct quat quat_from_euler(struct vec3 degrees);
/* Applies b first. */
struct quat quat_multiply(struct quat a, struct quat b);
/* What has no length becomes the identity. */
struct quat quat_normalize(struct quat q);
/* At a steady speed, the shorter way round. */
struct quat quat_slerp(struct quat a, struct quat b, double t);
struct vec3 quat_rotate(struct quat q, struct vec3 v);
