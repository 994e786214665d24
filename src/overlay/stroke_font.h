/* ASCII in a few straight strokes, so that a machine with no fonts can still say what is wrong. */
#pragma once

#include "overlay/polygon.h"

/* The width of every character, as a share of the size. */
#define STROKE_FONT_ADVANCE 0.62F

/* Adds a character whose baseline starts at `origin`. What is not ASCII becomes a box. */
void stroke_font_add(struct scan_polygon *polygon, uint32_t code_point, struct point2 origin,
                     float size);
