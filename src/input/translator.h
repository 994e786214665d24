/* libinput's events as a visitor's actions on the upright picture. */
#pragma once

#include "base/pixels.h"
#include "input/gestures.h"

struct libinput_event;

/* A zeroed one, with `gestures` ready, is ready. */
struct translator {
    struct gestures gestures;
    enum rotation rotation;
    double pointer[2];
    uint32_t modifier_keys; /* a bit for each of the six that is down */
    uint32_t drag_button;   /* that holds MOUSE_SLOT down */
    double pinch_scale, swipe_distance;
};

/* The size is the upright picture's. */
void translator_set_screen(struct translator *translator, int32_t width, int32_t height,
                           enum rotation rotation);
void translator_read(struct translator *translator, struct libinput_event *event);
/* Lifts every finger and button. */
void translator_cancel(struct translator *translator);
