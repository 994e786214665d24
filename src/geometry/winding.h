#pragma once

#include "geometry/topology.h"

/* The turning that mesh_orient describes. The topology is kept in step. */
int winding_orient(struct mesh *mesh, struct topology *topology, struct pool *pool, bool *solid);
