#include "render/simd/tables.h"

#include <pthread.h>

#include "base/color.h"
#include "render/grid.h"

uint8_t lanes_chosen[256][8], lanes_before[256][8];

const float dither_order[16] = { 0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5 };

float srgb_octaves[3][16];

/* Through the Chebyshev nodes, which is nearly the best fit. */
static void fit_octave(int octave)
{
    double x[3], y[3];
    for (int i = 0; i < 3; i++) {
        x[i] = (1 << octave) * (1.5 + 0.433 * (i - 1));
        y[i] = 255 * srgb_from_linear((float)(x[i] / FULL_WEIGHT));
    }
    const double slope = (y[1] - y[0]) / (x[1] - x[0]);
    const double bend = ((y[2] - y[1]) / (x[2] - x[1]) - slope) / (x[2] - x[0]);
    const int index = (octave + 127) % 16;
    srgb_octaves[0][index] = (float)(y[0] - slope * x[0] + bend * x[0] * x[1]);
    srgb_octaves[1][index] = (float)(slope - bend * (x[0] + x[1]));
    srgb_octaves[2][index] = (float)bend;
}

static void fill_tables(void)
{
    for (int octave = 0; octave < 16; octave++)
        fit_octave(octave);
    for (int bits = 0; bits < 256; bits++) {
        uint8_t count = 0;
        for (uint8_t lane = 0; lane < 8; lane++) {
            lanes_before[bits][lane] = count;
            if (bits >> lane & 1)
                lanes_chosen[bits][count++] = lane;
        }
    }
}

void tables_init(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
}
