/* The values of an attribute as integers, and the arithmetic that guesses at them. */
#pragma once

#include <stddef.h>

#include "import/draco/order.h"

enum { DRACO_MAX_WIDTH = 16 };

struct series {
    const struct order *order;
    uint32_t width;
    int32_t *numbers;
};

static inline int32_t *series_value(const struct series *series, uint32_t rank)
{
    return series->numbers + (size_t)rank * series->width;
}

static inline const int32_t *series_at(const struct series *series, uint32_t corner)
{
    return series_value(series, order_rank_at(series->order, corner));
}

/* From the position at one corner to that at another. */
static inline void series_span(const struct series *positions, uint32_t from, uint32_t to,
                               int64_t span[3])
{
    const int32_t *start = series_at(positions, from), *end = series_at(positions, to);
    for (int i = 0; i < 3; i++)
        span[i] = (int64_t)end[i] - start[i];
}

/* sum + a * b. With fine quantization this overflows in the encoder too, and must wrap alike. */
static inline int64_t add_product(int64_t sum, int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)sum + (uint64_t)a * (uint64_t)b);
}
