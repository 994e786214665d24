/* Compressing and expanding by table, for instruction sets that cannot do it themselves. */
#pragma once

#include <stdint.h>

/* For each set of up to eight lanes: the lanes in it, and how many of them precede each lane. */
extern uint8_t lanes_chosen[256][8], lanes_before[256][8];

/* Safe to call again, from any thread. */
void lane_tables_init(void);
