#pragma once

#include "geometry/topology.h"

/* Gives a mesh without normals those that mesh_generate_normals describes. This uses up the
 * topology, which can then only be finished. */
int fans_smooth(struct mesh *mesh, struct topology *topology, double crease_degrees,
                struct pool *pool);
