#pragma once

#include "geometry/mesh.h"

/* Halves the edges of a triangle mesh until none is longer than `longest`. Its shape stays. */
int mesh_subdivide(struct mesh *mesh, double longest);
/* How many triangles that would leave. It takes no memory, and stops soon after passing `most`. */
uint64_t mesh_count_pieces(const struct mesh *mesh, double longest, uint64_t most);

/* Moves each vertex along its normal by its height, and renews the normals. Vertices that share a
 * position move together, so that seams and creases stay closed. */
int mesh_displace(struct mesh *mesh, const float *heights);
