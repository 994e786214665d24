#include "render/simd/lane_tables.h"

#include <pthread.h>

uint8_t lanes_chosen[256][8], lanes_before[256][8];

static void fill_tables(void)
{
    for (int bits = 0; bits < 256; bits++) {
        uint8_t count = 0;
        for (uint8_t lane = 0; lane < 8; lane++) {
            lanes_before[bits][lane] = count;
            if (bits >> lane & 1)
                lanes_chosen[bits][count++] = lane;
        }
    }
}

void lane_tables_init(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
}
