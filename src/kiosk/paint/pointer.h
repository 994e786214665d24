/* The mouse pointer's arrow. */
#pragma once

#include "base/pixels.h"

enum { POINTER_MAX_SIDE = 64 };

/* A zeroed one is ready. */
struct pointer {
    int32_t side; /* that `pixels` was drawn at */
    uint32_t pixels[POINTER_MAX_SIDE * POINTER_MAX_SIDE];
};

/* With its tip at `position`, sized for a picture whose shorter side is `screen_side`. */
struct sprite pointer_sprite(struct pointer *pointer, const double position[2],
                             int32_t screen_side);
