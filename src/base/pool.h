/* The worker pool: one parallel loop at a time, with the calling thread as worker 0. */
#pragma once

#include <stdint.h>

enum { POOL_MAX_WORKERS = 256 };

struct pool;

typedef void pool_task(void *data, uint32_t index, uint32_t worker);

/* The CPUs that this process may use, or as many as its control groups give it time on. */
uint32_t pool_default_size(void);

struct pool *pool_create(uint32_t workers);
void pool_destroy(struct pool *pool);
uint32_t pool_size(const struct pool *pool);

/* Runs task for each index below count, handed out in order, and returns when all are done.
 * A NULL pool runs them on the calling thread. */
void pool_run(struct pool *pool, pool_task *task, void *data, uint32_t count);
