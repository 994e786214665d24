/* Lomuto's partition, which swaps always so that it never branches. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/macros.h"

enum { PARTITION_BATCH = 64, PARTITION_MOST_ITEM_BYTES = 32 };

/* A batch is compared before any of it moves, or each comparison would wait for the last swap. */
static inline __attribute__((always_inline)) uint32_t
partition_items(char *items, uint32_t count, size_t size, const char *keys, float offset)
{
    size_t below = 0;
    for (size_t first = 0; first < count; first += PARTITION_BATCH) {
        const size_t end = MIN(first + PARTITION_BATCH, count);
        uint64_t are_below = 0;
        for (size_t i = end; i-- > first;) {
            float key;
            memcpy(&key, keys + i * size, sizeof key);
            are_below = 2 * are_below + (key < offset);
        }
        for (size_t i = first; i < end; i++, are_below >>= 1) {
            char mover[PARTITION_MOST_ITEM_BYTES], other[PARTITION_MOST_ITEM_BYTES];
            memcpy(mover, items + i * size, size);
            memcpy(other, items + below * size, size);
            memcpy(items + i * size, other, size);
            memcpy(items + below * size, mover, size);
            below += are_below & 1;
        }
    }
    return (uint32_t)below;
}

/* Moves the points whose `position` lies below the offset to the front, and gives their number. */
#define PARTITION(points, count, axis, offset)                 \
    partition_items((char *)(points), count, sizeof *(points), \
                    (const char *)&(points)->position[axis], offset)
