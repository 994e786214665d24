/* A finger or a mouse on the overlay: it presses buttons, moves sliders and scrolls cards. */
#pragma once

#include "input/event.h"
#include "overlay/overlay.h"

/* A zeroed one holds nothing. */
struct stroke {
    enum { STROKE_ON_SCENE, STROKE_ON_SLIDER, STROKE_ON_CARD } target; /* until the next begins */
    uint64_t scene;                                                    /* its identity */
    int32_t item;
    double unscrolled; /* less than a pixel */
};

/* Between frames, as the kiosk's `stroke` hook. True keeps the event from the camera. */
bool stroke_follow(struct stroke *stroke, const struct scene *scene, struct overlay *overlay,
                   const struct input_event *event);
