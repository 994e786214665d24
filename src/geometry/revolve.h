/* Surfaces of revolution about the y axis. */
#pragma once

#include "geometry/builder.h"

/* A point of a line in a plane, with its normal and its share of the line's length. */
struct station {
    double x, y, normal_x, normal_y, share;
};

/* Turns a profile whose x is the distance from the axis. A profile that runs downwards faces
 * outwards. */
void revolve_profile(struct builder *builder, const struct station *profile, uint32_t count,
                     uint32_t segments);
