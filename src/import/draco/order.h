/* The order of an attribute's values: that in which a walk over the triangles meets their vertices.
 * After a plain list of indices there is no shell, and it is the order of the mesh's vertices.
 */
#pragma once

#include "import/draco/shell.h"

enum walk {
    WALK_DEPTH_FIRST,
    WALK_BEST_KNOWN_FIRST, /* prefers vertices with more known neighbours to guess from */
};

struct order {
    const struct shell *shell; /* may be NULL, and then so are the arrays */
    uint32_t count;
    uint32_t *corners; /* for each value, where the walk met it */
    uint32_t *ranks;   /* for each vertex of the shell, its value */
};

void order_init(struct order *order, const struct shell *shell, enum walk walk);
void order_finish(struct order *order);

static inline uint32_t order_rank_at(const struct order *order, uint32_t corner)
{
    return order->ranks[order->shell->vertices[corner]];
}
