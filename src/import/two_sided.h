/* SketchUp and its like paint each side of a wall by writing two faces back to back. Each of those
 * must keep its winding and show from its front only, though the surface is not closed. */
#pragma once

#include "import/import.h"

/* The label of triangles that have another face on their back. */
enum { TWO_SIDED = 1 };

/* Labels for parts_split. Positions must be finite. */
int32_t **two_sided_find(struct scene *scene);
