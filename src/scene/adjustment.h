/* A move and a turn on top of where the file put a node.
 *
 * They are worked out from the node's whole matrix, and never from its factors. So they do the same
 * whether a file gave a matrix or a translation, rotation and scale, and a part that its file has
 * stretched turns as a rigid body. */
#pragma once

#include "scene/scene.h"

struct adjustment {
    struct vec3 move;                   /* in the parent's space */
    struct vec3 turn;                   /* along one of its own axes, and as long as the degrees */
    struct vec3 turn_pivot, spin_pivot; /* in its own space */
    struct vec3 center;                 /* of its geometry, likewise */
};

/* From the node's space to its parent's, at these angles of its motion. */
struct affine node_matrix(const struct node *node, double spin_degrees, double sway_degrees);
