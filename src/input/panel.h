/* Which screen an input device belongs to. */
#pragma once

#include "input/translator.h"

struct libinput_device;

/* A screen, as its input devices see it. A device belongs to the first panel that names it, or
 * whose connector udev's WL_OUTPUT names. Any other touch screen or tablet belongs to the first
 * that names none, and any other device to the first of all. */
struct input_panel {
    const char *devices;          /* a pattern for their names, ID_PATHs or links; may be NULL */
    const char *connector;        /* may be NULL */
    const float *calibration;     /* six numbers that replace udev's, or NULL */
    uint32_t picture;             /* that it shows a part of; less than the number of panels */
    struct touch_surface surface; /* its owner keeps this up to date */
};

const struct input_panel *match_panel(const struct input_panel *panels, size_t count,
                                      struct libinput_device *device);
