/* Skins and blend shapes. Both act on a geometry's control points. */
#pragma once

#include "import/fbx/document.h"

/* Gives a mesh its joints and morph targets. `points` has the control point of each vertex. */
int fbx_deform_mesh(struct fbx *fbx, const struct fbx_object *geometry, uint32_t point_count,
                    const uint32_t *points, struct mesh *mesh);
/* Once every model has its node. `placing` takes the mesh into its model's space. */
int fbx_add_skin(struct fbx *fbx, const struct fbx_instance *instance,
                 const struct affine *placing);

/* Each channel of a blend shape drives one morph target, or several that follow one another. */
#define FBX_EACH_CHANNEL(channel, geometry)        \
    FBX_EACH (blend_shape, geometry, "BlendShape") \
        FBX_EACH (channel, blend_shape, "BlendShapeChannel")

/* How far a channel is turned up at rest. */
double fbx_channel_percent(const struct fbx_object *channel);
/* Writes a weight for each of a channel's targets, and returns where they end. */
double *fbx_channel_weights(const struct fbx_object *channel, double percent, double *weights);
