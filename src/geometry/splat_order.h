/* Orders splats so that every aligned run of 2^k of them is a cell of one k-d tree. Size is a
 * fourth axis of that tree, since one large splat would spoil the bounds of many small ones. */
#pragma once

#include "geometry/mesh.h"

/* Their numbers in the mesh, from malloc; NULL when memory runs out. */
uint32_t *splat_order(const struct mesh *mesh, struct pool *pool);
