/* Thins points to one in each cube of a lattice. What is sparse, such as a wire, stays as it is. */
#pragma once

#include "geometry/point_pack.h"

enum { FEWEST_THINNED = 8 }; /* points around a corner of the lattice never share a cube */

struct thinned_points {
    struct loose_point *points; /* from malloc */
    uint32_t count;
    float side; /* of the cubes */
};

/* Takes cubes of at least that side, and larger ones until about a third of the points or fewer
 * are left, and never more than `most`. Gives 0 or -ENOMEM. */
int points_thin(struct thinned_points *thinned, const struct loose_point *points, uint32_t count,
                float least_side, uint32_t most);
