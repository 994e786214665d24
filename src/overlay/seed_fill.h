#pragma once

#include "base/pixels.h"
#include "scene/image.h"

struct seed {
    int32_t x, y;
};

/* Finds the pixels that can be reached from a seed inside the picture, by steps up, down, left and
 * right over colours within `tolerance` (0 to 1) of the seed's. `mask` becomes a new image that is
 * opaque there and clear elsewhere, and `bounds` the rectangle around them. */
int seed_fill(const struct image *picture, struct seed seed, float tolerance, struct image *mask,
              struct rect *bounds);
