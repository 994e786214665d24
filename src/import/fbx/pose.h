/* The transforms of a model. */
#pragma once

#include "import/fbx/document.h"

struct fbx_pose {
    struct vec3 channels[FBX_SCALING + 1]; /* the rotation as Euler angles, in degrees */
    struct vec3 parent_scale;              /* that is not to be inherited */
    struct vec3 rotation_offset, rotation_pivot, scaling_offset, scaling_pivot;
    struct quat before, after; /* the rotation */
    uint32_t order;
};

/* At rest. */
struct fbx_pose fbx_pose_of(const struct fbx_object *model);
/* Whether a model undoes its parent's scale, as Maya's joints do. */
bool fbx_compensates_scale(const struct fbx_object *model);
/* As a translation, a rotation and a scale. */
struct transform fbx_pose_transform(const struct fbx_pose *pose);
/* Moves a model's geometry, but not its children. */
struct affine fbx_geometric_matrix(const struct fbx_object *model);
