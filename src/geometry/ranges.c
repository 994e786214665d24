#include "geometry/ranges.h"

struct range_loop {
    range_task *task;
    void *data;
    uint32_t length;
};

static void run_range(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct range_loop *loop = data;
    const uint32_t first = index * RANGE_LENGTH;
    loop->task(loop->data, first, first + MIN(loop->length - first, RANGE_LENGTH));
}

void ranges_run(struct pool *pool, range_task *task, void *data, uint32_t length)
{
    pool_run(pool, run_range, &(struct range_loop){ task, data, length }, ranges_count(length));
}

uint32_t counts_to_offsets(uint32_t *counts, uint32_t length)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < length; i++) {
        const uint32_t count = counts[i];
        counts[i] = sum;
        sum += count;
    }
    return sum;
}
