/* Clusters that lie in the plane z = 0 and face +z, for a shape that changes from frame to frame.
 */
#pragma once

#include "geometry/clusters.h"
#include "geometry/trapezoids.h"

struct flat_mesh {
    struct clusters clusters;
    uint32_t capacity; /* in clusters; it only grows */
};

void flat_mesh_init(struct flat_mesh *mesh);
void flat_mesh_finish(struct flat_mesh *mesh);

/* Replaces the shape. Each trapezoid reaches `overlap` into those above and below it: their corners
 * lie on one another's sides, where a rasterizer would leave pinholes. After -ENOMEM it is empty.
 */
int flat_mesh_fill(struct flat_mesh *mesh, const struct trapezoid *trapezoids, size_t count,
                   float overlap);
