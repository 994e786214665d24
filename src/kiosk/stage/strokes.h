/* A finger or a mouse on the overlay: it presses buttons, moves sliders and scrolls cards. It
 * also moves the torch. */
#pragma once

#include "kiosk/stage/guide.h"

/* A zeroed one holds nothing. */
struct stroke {
    enum {
        STROKE_ON_SCENE,
        STROKE_ON_SLIDER,
        STROKE_ON_CARD,
        STROKE_ON_TORCH
    } target;       /* until the next begins */
    uint64_t scene; /* its identity */
    int32_t item;
    double unscrolled; /* less than a pixel */
};

/* Between frames, as the kiosk's `stroke` hook. True keeps the event from the camera. */
bool stroke_follow(struct stroke *stroke, struct guide *guide, const struct input_event *event);
