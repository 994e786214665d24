/* The lines that show a triangle mesh as wires. */
#pragma once

#include "geometry/clusters.h"

enum edge_set {
    EDGES_OF_FACES, /* all but the diagonals of flat quadrilaterals */
    EDGES_THAT_BEND,
    EDGE_SET_COUNT
};

/* Initialises a mesh of lines that has the source's positions, skin and morph targets. */
int mesh_init_edges(struct mesh *edges, const struct mesh *source, enum edge_set set);
/* Initialises a mesh with the positions and primitives of clusters. */
int mesh_init_from_clusters(struct mesh *mesh, const struct clusters *clusters);
