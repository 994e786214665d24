/* Lays screens out on the canvas. Sizes in, rectangles out; all of them upright. */
#pragma once

#include "kiosk/screens/options.h"
#include "render/renderer.h"

struct screen_place {
    int32_t width, height; /* its own pixels */
    struct rect area;      /* of the canvas, which it shows */
};

struct layout {
    int32_t width, height; /* of the canvas */
    struct rect picture;   /* around the screens' areas */
};

/* Takes the size in each place, which is 0 for a screen that has never been seen. It guesses
 * those, and fills in the areas. `start` is where the first screen lies; with a size of 0, the
 * canvas is just large enough. */
struct layout layout_arrange(const struct layout_options *options, struct canvas_place start,
                             const struct screen_options *const *screens,
                             struct screen_place *places, size_t count);

/* A screen whose area has another size than its own shows all of that area, in its middle. */
struct screen_fit {
    double scale;              /* its pixels to one of the canvas */
    struct canvas_place place; /* on a canvas that is so much larger */
    struct rect shown;         /* the pixels of the screen that the area takes */
};

struct screen_fit layout_fit(const struct layout *layout, const struct screen_place *place);
/* Takes a point from a screen's pixels to those of the picture. */
void layout_to_picture(const struct layout *layout, const struct screen_place *place, double *x,
                       double *y);
