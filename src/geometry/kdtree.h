/* Sorts points into the leaves of a k-d tree: compact cells that hold about equally many. */
#pragma once

#include "base/array.h"
#include "base/pool.h"
#include "geometry/mesh.h"

struct kd_point {
    float position[3];
    uint32_t id;
};

struct kd_cell {
    uint32_t first, count; /* among the points */
};

struct kd_tree {
    struct kd_point *points;     /* from malloc */
    ARRAY(struct kd_cell) cells; /* in the points' order, in which neighbours are mostly close */
};

/* Gives the tree a point for each triangle, numbered as they are: its centre, turned by
 * `rotation`. */
int kd_tree_init_triangles(struct kd_tree *tree, const struct mesh *mesh,
                           const struct affine *rotation, struct pool *pool);
/* Reorders the points into cells of at most `most`. */
int kd_tree_split(struct kd_tree *tree, uint32_t count, uint32_t most, struct pool *pool);
void kd_tree_finish(struct kd_tree *tree);
