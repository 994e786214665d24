/* Tables that the kernels look things up in. */
#pragma once

#include <stdint.h>

/* Bayer's ranks for 4 x 4 pixels, row by row. */
extern const float dither_order[16];

/* For each set of up to eight lanes: the lanes in it, and how many of them precede each lane. */
extern uint8_t lanes_chosen[256][8], lanes_before[256][8];

/* For each octave of linear light up to FULL_WEIGHT, the coefficients of a parabola that gives the
 * sRGB level. The index is the low four bits of a float's exponent. */
extern float srgb_octaves[3][16];

/* Safe to call again, from any thread. */
void tables_init(void);
