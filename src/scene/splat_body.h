/* Training leaves more than what was filmed: faint floaters, haze, and a sky or landscape far
 * away. The body of a capture is where its splats are opaque and lie close together. */
#pragma once

#include "geometry/splat_cloud.h"

enum { BODY_SAMPLES = 2048 };

struct splat_body {
    uint32_t count;
    float centers[BODY_SAMPLES][3]; /* of a sample of its splats */
    struct box box;
};

/* False if there are too few splats to tell. */
bool splat_body_find(const struct splat_cloud *cloud, struct splat_body *body);
