/* The FBX SDK's manual, under "Computing transformation matrices", gives a model's matrix as
 *
 *     T * Roff * Rp * Rpre * R * Rpost^-1 * Rp^-1 * Soff * Sp * S * Sp^-1
 *
 * All but the rotations and S are translations, which can be gathered in front. */
#include "import/fbx/pose.h"

static struct quat euler_rotation(struct vec3 degrees, uint32_t order)
{
    static const char orders[][4] = { "xyz", "xzy", "yzx", "yxz", "zxy", "zyx" };
    const double angles[] = { degrees.x, degrees.y, degrees.z };
    struct quat rotation = QUAT_IDENTITY;
    for (const char *axis = orders[order < COUNT_OF(orders) ? order : 0]; *axis; axis++) {
        const struct vec3 direction = { *axis == 'x', *axis == 'y', *axis == 'z' };
        rotation = quat_multiply(quat_from_axis_angle(direction, angles[*axis - 'x']), rotation);
    }
    return rotation;
}

bool fbx_compensates_scale(const struct fbx_object *model)
{
    enum { INHERIT_NO_SCALE = 2 };
    return model->parent && fbx_scalar(model, "InheritType", 0) == INHERIT_NO_SCALE;
}

struct fbx_pose fbx_pose_of(const struct fbx_object *model)
{
    const struct quat post = quat_from_euler(fbx_vector(model, "PostRotation", 0));
    return (struct fbx_pose){
        .channels = { fbx_vector(model, "Lcl Translation", 0), fbx_vector(model, "Lcl Rotation", 0),
                      fbx_vector(model, "Lcl Scaling", 1) },
        .parent_scale = fbx_compensates_scale(model) ? fbx_vector(model->parent, "Lcl Scaling", 1)
                                                     : (struct vec3){ 1, 1, 1 },
        .rotation_offset = fbx_vector(model, "RotationOffset", 0),
        .rotation_pivot = fbx_vector(model, "RotationPivot", 0),
        .scaling_offset = fbx_vector(model, "ScalingOffset", 0),
        .scaling_pivot = fbx_vector(model, "ScalingPivot", 0),
        .before = quat_from_euler(fbx_vector(model, "PreRotation", 0)),
        .after = { -post.x, -post.y, -post.z, post.w },
        .order = (uint32_t)fmin(fabs(fbx_scalar(model, "RotationOrder", 0)), UINT8_MAX),
    };
}

static double divide_unless_zero(double value, double divisor)
{
    return divisor != 0 ? value / divisor : value;
}

struct transform fbx_pose_transform(const struct fbx_pose *pose)
{
    const struct vec3 scale = pose->channels[FBX_SCALING], pivot = pose->scaling_pivot;
    const struct quat turn = euler_rotation(pose->channels[FBX_ROTATION], pose->order);
    struct transform transform = TRANSFORM_IDENTITY;
    transform.rotate = quat_multiply(quat_multiply(pose->before, turn), pose->after);
    transform.scale = (struct vec3){ divide_unless_zero(scale.x, pose->parent_scale.x),
                                     divide_unless_zero(scale.y, pose->parent_scale.y),
                                     divide_unless_zero(scale.z, pose->parent_scale.z) };
    const struct vec3 by_scaling = { pivot.x * (1 - scale.x), pivot.y * (1 - scale.y),
                                     pivot.z * (1 - scale.z) };
    const struct vec3 inner =
        vec3_sub(vec3_add(pose->scaling_offset, by_scaling), pose->rotation_pivot);
    const struct vec3 outer = vec3_add(pose->channels[FBX_TRANSLATION],
                                       vec3_add(pose->rotation_offset, pose->rotation_pivot));
    transform.translate = vec3_add(outer, quat_rotate(transform.rotate, inner));
    return transform;
}

struct affine fbx_geometric_matrix(const struct fbx_object *model)
{
    struct transform transform = TRANSFORM_IDENTITY;
    transform.translate = fbx_vector(model, "GeometricTranslation", 0);
    transform.rotate = quat_from_euler(fbx_vector(model, "GeometricRotation", 0));
    transform.scale = fbx_vector(model, "GeometricScaling", 1);
    return transform_matrix(&transform);
}
