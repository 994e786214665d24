#include "scene/adjustment.h"

/* The axis and the pivot are in the space that the matrix leads from. */
static struct affine turn_rigidly(const struct affine *matrix, struct vec3 axis, double degrees,
                                  struct vec3 pivot)
{
    if (degrees == 0)
        return *matrix;
    const double along[] = { axis.x, axis.y, axis.z };
    struct vec3 placed = { 0 };
    for (int i = 0; i < 3; i++)
        placed = vec3_add(placed, vec3_scale(vec3_normalize(affine_column(matrix, i)), along[i]));
    struct transform turn = TRANSFORM_IDENTITY;
    turn.rotate = quat_from_axis_angle(placed, degrees);
    turn.pivot = affine_point(matrix, pivot);
    const struct affine turning = transform_matrix(&turn);
    return affine_multiply(&turning, matrix);
}

struct affine node_matrix(const struct node *node, double spin_degrees, double sway_degrees)
{
    const struct motion *motion = &node->motion;
    const struct adjustment *adjustment = node->adjustment;
    if (!adjustment && spin_degrees == 0 && sway_degrees == 0)
        return transform_matrix(&node->transform);
    struct transform moved = node->transform;
    if (sway_degrees != 0)
        moved.rotate =
            quat_multiply(moved.rotate, quat_from_axis_angle(motion->sway_axis, sway_degrees));
    if (!adjustment) {
        moved.rotate =
            quat_multiply(moved.rotate, quat_from_axis_angle(motion->spin_axis, spin_degrees));
        return transform_matrix(&moved);
    }
    struct affine matrix = transform_matrix(&moved);
    matrix = turn_rigidly(&matrix, adjustment->turn, vec3_length(adjustment->turn),
                          adjustment->turn_pivot);
    matrix = turn_rigidly(&matrix, motion->spin_axis, spin_degrees, adjustment->spin_pivot);
    matrix.m[0][3] += adjustment->move.x;
    matrix.m[1][3] += adjustment->move.y;
    matrix.m[2][3] += adjustment->move.z;
    return matrix;
}
