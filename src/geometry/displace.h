#pragma once

#include "geometry/mesh.h"

/* Halves the edges of a triangle mesh until none is longer than `longest`. Its shape stays. */
int mesh_subdivide(struct mesh *mesh, double longest);

/* Moves each vertex along its normal by its height, and renews the normals. Vertices that share a
 * position move together, so that seams and creases stay closed. */
int mesh_displace(struct mesh *mesh, const float *heights);
