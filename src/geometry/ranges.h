/* Loops over long arrays, shared out in ranges that do not depend on the number of threads. */
#pragma once

#include "base/macros.h"
#include "base/pool.h"

enum { RANGE_LENGTH = 3 << 14 }; /* a range of corners holds whole triangles */

typedef void range_task(void *data, uint32_t first, uint32_t end);

static inline uint32_t ranges_count(uint32_t length)
{
    return (uint32_t)DIVIDE_UP((uint64_t)length, RANGE_LENGTH);
}

void ranges_run(struct pool *pool, range_task *task, void *data, uint32_t length);
/* Turns counts into the sums of those before them, and returns the sum of all. */
uint32_t counts_to_offsets(uint32_t *counts, uint32_t length);
