/* libinput's events as a visitor's actions on the upright picture. */
#pragma once

#include "base/pixels.h"
#include "input/gestures.h"

struct libinput_event;

/* Where a panel lies in the upright picture. */
struct touch_surface {
    int32_t width, height;        /* of the picture */
    struct screen_point from, to; /* the panel's upright corners in it */
    enum rotation rotation;
};

/* A zeroed one, with `gestures` ready, is ready. */
struct translator {
    struct gestures gestures;
    struct touch_surface surface; /* of the device whose event is being read */
    double pointer[2];
    uint32_t modifier_keys; /* a bit for each of the six that is down */
    uint32_t drag_button;   /* that holds MOUSE_SLOT down */
    double pinch_scale, swipe_distance;
};

/* The devices of several panels may share a translator, so that a pinch can span them. */
void translator_read(struct translator *translator, const struct touch_surface *surface,
                     struct libinput_event *event);
/* Lifts every finger and button. */
void translator_cancel(struct translator *translator);
