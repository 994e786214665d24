/* The points that rays start from: one on the surface for each cell of a field, as near to the
 * middle of its column as the surface comes. */
#pragma once

#include "base/pool.h"
#include "scene/indirect/facets.h"
#include "scene/indirect/field.h"

struct surfel {
    float position[3]; /* in steps of the lattice, a hair above the surface */
    float normal[3];   /* as it is shaded */
    float face[3];     /* the triangle's own normal, on the surfel's side */
    uint32_t facet;
    uint16_t column[2];
    uint32_t facing;
};

/* Sets the field's shape and slabs for a box of this size. Surfel i is that of cell i. Gives 0,
 * -ENOMEM or -ECANCELED; finish the field and free the surfels after a failure too. */
int surfels_place(struct surfel **surfels, struct light_field *field, const struct facets *facets,
                  const float size[3], float resolution, struct pool *pool,
                  const atomic_bool *cancelled);

/* The cell at the same depth or the nearest to it, in a column at or beside a surfel's own. */
uint32_t surfel_abreast(const struct surfel *surfel, const struct light_field *field, int32_t right,
                        int32_t up);
/* The cell that continues a surfel's surface in a column beside its own, or NONE. */
int32_t surfel_neighbour(const struct surfel *surfels, const struct light_field *field,
                         uint32_t index, int32_t right, int32_t up);
