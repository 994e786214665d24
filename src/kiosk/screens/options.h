/* Which screens there are, and where each lies on the canvas. */
#pragma once

#include "display/options.h"

enum { MAX_SCREENS = 16 };

/* The strings must outlive the kiosks. */
struct screen_options {
    const char *name; /* may be NULL if it is the only one */
    uint32_t content; /* screens with the same number belong to one kiosk; the first has 0 */
    struct display_options display;
    const char *touch; /* a pattern for the names or paths of its input devices, or NULL */
    bool calibrated;
    float calibration[6]; /* libinput's matrix, for touchscreens and tablets */
    bool placed;          /* at (x, y) of the canvas; otherwise the layout decides */
    int32_t x, y;
    int32_t covered_width, covered_height; /* of the canvas; 0: as many pixels as it has */
};

enum layout_kind { LAYOUT_MIRROR, LAYOUT_SPAN };

/* Zeroed, all screens show the same picture. */
struct layout_options {
    enum layout_kind kind;
    uint32_t columns;         /* of a span; 0: one row */
    int32_t bezel_x, bezel_y; /* pixels of the canvas that lie hidden between screens */
};
