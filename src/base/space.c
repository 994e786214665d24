#include "base/space.h"

#include "base/macros.h"

struct affine affine_multiply(const struct affine *a, const struct affine *b)
{
    struct affine product;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 4; column++)
            product.m[row][column] = a->m[row][0] * b->m[0][column] +
                                     a->m[row][1] * b->m[1][column] +
                                     a->m[row][2] * b->m[2][column];
        product.m[row][3] += a->m[row][3];
    }
    return product;
}

double affine_determinant(const struct affine *a)
{
    return vec3_dot(affine_column(a, 0), vec3_cross(affine_column(a, 1), affine_column(a, 2)));
}

struct affine affine_cofactors(const struct affine *a)
{
    const struct vec3 x = vec3_cross(affine_column(a, 1), affine_column(a, 2));
    const struct vec3 y = vec3_cross(affine_column(a, 2), affine_column(a, 0));
    const struct vec3 z = vec3_cross(affine_column(a, 0), affine_column(a, 1));
    return (struct affine){ { { x.x, y.x, z.x, 0 }, { x.y, y.y, z.y, 0 }, { x.z, y.z, z.z, 0 } } };
}

static void translate_before(struct affine *a, struct vec3 origin)
{
    const struct vec3 shift = affine_direction(a, origin);
    a->m[0][3] = -shift.x;
    a->m[1][3] = -shift.y;
    a->m[2][3] = -shift.z;
}

bool affine_invert(const struct affine *a, struct affine *inverse)
{
    const double scale = 1 / affine_determinant(a);
    if (!isfinite(scale))
        return false;
    const struct affine cofactors = affine_cofactors(a);
    const struct vec3 translation = affine_column(a, 3);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            inverse->m[row][column] = cofactors.m[column][row] * scale;
    translate_before(inverse, translation);
    return true;
}

struct affine affine_look_at(struct vec3 eye, struct vec3 target, struct vec3 up)
{
    struct vec3 z = vec3_normalize(vec3_sub(eye, target));
    if (vec3_length(z) == 0)
        z.z = 1;
    struct vec3 x = vec3_cross(vec3_normalize(up), z);
    if (vec3_length(x) < 1e-9)
        x = vec3_cross(fabs(z.y) > 0.9 ? (struct vec3){ 0, 0, -z.y } : (struct vec3){ 0, 1, 0 }, z);
    x = vec3_normalize(x);
    const struct vec3 y = vec3_cross(z, x);
    struct affine view = { { { x.x, x.y, x.z, 0 }, { y.x, y.y, y.z, 0 }, { z.x, z.y, z.z, 0 } } };
    translate_before(&view, eye);
    return view;
}

struct box box_unite(struct box a, struct box b)
{
    return (struct box){
        { MIN(a.low.x, b.low.x), MIN(a.low.y, b.low.y), MIN(a.low.z, b.low.z) },
        { MAX(a.high.x, b.high.x), MAX(a.high.y, b.high.y), MAX(a.high.z, b.high.z) },
    };
}

struct box box_include(struct box box, struct vec3 point)
{
    return box_unite((struct box){ point, point }, box);
}

struct box box_transform(struct box box, const struct affine *a)
{
    if (box_is_empty(box))
        return box;
    struct affine magnitudes;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            magnitudes.m[row][column] = fabs(a->m[row][column]);
    const struct vec3 center = affine_point(a, box_center(box));
    const struct vec3 reach =
        affine_direction(&magnitudes, vec3_scale(vec3_sub(box.high, box.low), 0.5));
    return (struct box){ vec3_sub(center, reach), vec3_add(center, reach) };
}

bool box_meets_ray(struct box box, struct vec3 origin, struct vec3 direction, double reach)
{
    const struct vec3 low = vec3_sub(box.low, origin), high = vec3_sub(box.high, origin);
    const double slabs[3][3] = { { low.x, high.x, direction.x },
                                 { low.y, high.y, direction.y },
                                 { low.z, high.z, direction.z } };
    const double slack = 1e-6 * vec3_length(vec3_sub(high, low));
    double enter = 0, leave = reach;
    for (int axis = 0; axis < 3; axis++) {
        const double a = (slabs[axis][0] - slack) / slabs[axis][2];
        const double b = (slabs[axis][1] + slack) / slabs[axis][2];
        enter = MAX(MIN(a, b), enter);
        leave = MIN(MAX(a, b), leave);
    }
    return enter <= leave;
}
