#include "render/sort.h"

#include <string.h>

#include "base/macros.h"

enum { FEW_KEYS = 20, MOST_BUCKET_BITS = 8 };

static void sort_by_insertion(uint64_t *keys, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        const uint64_t key = keys[i];
        uint32_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

/* Spreads distinct keys over buckets by value, until none is more than FEW_KEYS from its place. */
static void sort_roughly(uint64_t *keys, uint64_t *spare, uint32_t count)
{
    if (count <= FEW_KEYS)
        return;
    uint64_t low = UINT64_MAX, high = 0;
    for (uint32_t i = 0; i < count; i++) {
        low = MIN(low, keys[i]);
        high = MAX(high, keys[i]);
    }
    const int bits = MIN(33 - __builtin_clz(count), MOST_BUCKET_BITS);
    const int shift = MAX(64 - __builtin_clzll(high - low) - bits, 0);
    const uint32_t buckets = (uint32_t)((high - low) >> shift) + 1;
    uint32_t ends[(1 << MOST_BUCKET_BITS) + 1] = { 0 };
    for (uint32_t i = 0; i < count; i++)
        ends[((keys[i] - low) >> shift) + 1]++;
    for (uint32_t i = 1; i < buckets; i++)
        ends[i] += ends[i - 1];
    for (uint32_t i = 0; i < count; i++)
        spare[ends[(keys[i] - low) >> shift]++] = keys[i];
    memcpy(keys, spare, count * sizeof *keys);
    for (uint32_t i = 0, start = 0; i < buckets; start = ends[i++])
        if (ends[i] - start > FEW_KEYS)
            sort_roughly(keys + start, spare, ends[i] - start);
}

void sort_keys(uint64_t *keys, uint64_t *spare, uint32_t count)
{
    sort_roughly(keys, spare, count);
    sort_by_insertion(keys, count);
}
