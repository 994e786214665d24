/* Tables that the kernels look things up in. */
#pragma once

#include <stdint.h>

/* Bayer's ranks for 4 x 4 pixels, row by row. */
extern const float dither_order[16];

/* For each set of up to eight lanes: the lanes in it, and how many of them precede each lane. */
extern uint8_t lanes_chosen[256][8], lanes_before[256][8];

/* The same for four lanes, as the bytes of those lanes. Where no lane belongs they have the top bit
 * set, for which a shuffle gives 0. */
extern uint8_t bytes_chosen[16][16], bytes_before[16][16];

/* Added to linear light, so that eight octaves hold it all and the first is nearly straight. */
enum { SRGB_BIAS = 256 };

/* For each quarter of an octave, the constant and the slope of a line that gives the sRGB level.
 * The index is five bits of a float: three of the exponent and two of the fraction. */
extern float srgb_lines[2][32];

/* Safe to call again, from any thread. */
void tables_init(void);
