#include "render/simd/tables.h"

#include <pthread.h>

#include "base/color.h"
#include "render/grid.h"

uint8_t lanes_chosen[256][8], lanes_before[256][8];
_Alignas(CACHE_LINE_BYTES) uint8_t bytes_chosen[16][16], bytes_before[16][16];

const float dither_order[16] = { 0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5 };

float srgb_lines[2][32];

/* Through the Chebyshev nodes, which is nearly the best fit. */
static void fit_line(int octave, int quarter)
{
    double x[2], y[2];
    for (int i = 0; i < 2; i++) {
        x[i] = (1 << octave) * (1 + (quarter + 0.5 + 0.354 * (2 * i - 1)) / 4);
        y[i] = 255 * srgb_from_linear((float)((x[i] - SRGB_BIAS) / FULL_WEIGHT));
    }
    const double slope = (y[1] - y[0]) / (x[1] - x[0]);
    const int index = (octave + 127) % 8 * 4 + quarter;
    srgb_lines[0][index] = (float)(y[0] - slope * x[0]);
    srgb_lines[1][index] = (float)slope;
}

static void fill_tables(void)
{
    for (int i = 0; i < 32; i++)
        fit_line(8 + i / 4, i % 4);
    for (int bits = 0; bits < 256; bits++) {
        uint8_t count = 0;
        for (uint8_t lane = 0; lane < 8; lane++) {
            lanes_before[bits][lane] = count;
            if (bits >> lane & 1)
                lanes_chosen[bits][count++] = lane;
        }
    }
    for (int i = 0; i < 16 * 16; i++) {
        const int bits = i / 16, lane = i % 16 / 4, byte = i % 4;
        bytes_chosen[bits][i % 16] = (uint8_t)(lanes_chosen[bits][lane] * 4 + byte);
        bytes_before[bits][i % 16] =
            bits >> lane & 1 ? (uint8_t)(lanes_before[bits][lane] * 4 + byte) : 0x80;
    }
}

void tables_init(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
}
