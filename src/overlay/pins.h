/* Between points of the scene and pixels of the picture. Blended surfaces such as glass neither
 * hide a pin nor stop a tap, unless there is nothing behind them. */
#pragma once

#include "overlay/overlay.h"
#include "scene/exhibit.h"

struct pin_projection {
    bool in_view; /* inside the first viewport, on a node that is shown, and not cut away */
    bool covered; /* by geometry */
    int32_t x, y;
};

struct pin_projection pin_project(const struct pin *pin, const struct overlay_frame *frame);

/* In pixels, and perhaps far outside the picture. False for what is behind the eye. */
bool point_project(const struct overlay_frame *frame, struct vec3 point, double pixel[2]);

/* The surface under a position on the picture. */
bool pick_at(const struct overlay_frame *frame, double x, double y, struct scene_hit *hit);
