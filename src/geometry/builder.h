/* Gathers the pieces of a shape. A zeroed builder is empty; it remembers running out of memory, so
 * that only builder_finish has to be checked. */
#pragma once

#include "base/array.h"
#include "geometry/mesh.h"

struct shape_vertex {
    struct vec3 position, normal; /* the normal's length does not matter */
    double u, v;
};

struct builder {
    ARRAY(struct shape_vertex) vertices;
    ARRAY(uint32_t) indices;
    bool failed;
};

/* Seen from its front, a grid's columns run rightwards and its rows downwards. */
struct grid {
    uint32_t columns, rows; /* of cells; there is one more of vertices */
    struct shape_vertex (*vertex)(const struct grid *grid, uint32_t column, uint32_t row);
    const void *data;
};

void builder_add_vertex(struct builder *builder, struct shape_vertex vertex);
/* Leaves out a triangle that has two corners in one place, as those at a pole do. */
void builder_add_triangle(struct builder *builder, uint32_t a, uint32_t b, uint32_t c);
void builder_add_grid(struct builder *builder, const struct grid *grid);
/* Initialises the mesh and releases the builder. */
int builder_finish(struct builder *builder, struct mesh *mesh);
