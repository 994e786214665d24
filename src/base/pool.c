/* A loop is over when its tasks are, not when every worker has looked at it, so a worker that is
 * slow to wake delays nobody. One word holds the loop's size and its next index: a late worker
 * can only ever claim a task of the loop that is running. */
#include "base/pool.h"

#include <limits.h>
#include <linux/futex.h>
#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/array.h"
#include "base/cgroup.h"
#include "base/clock.h"
#include "base/macros.h"
#include "base/thread.h"

/* Long enough to bridge the stages of a frame, far too short to bridge two frames on a display. */
static const double SPIN_SECONDS = 200e-6;

/* A counter that threads can wait on. */
struct signal {
    _Alignas(CACHE_LINE_BYTES) atomic_uint value;
    atomic_uint sleepers;
};

struct worker {
    struct pool *pool;
    pthread_t thread;
};

struct pool {
    struct signal started, finished;
    _Alignas(CACHE_LINE_BYTES) _Atomic uint64_t ticket; /* count << 32 | next index */
    _Alignas(CACHE_LINE_BYTES) atomic_uint unfinished;
    pool_task *task;
    void *data;
    atomic_bool stopping;
    uint32_t size;
    struct worker workers[POOL_MAX_WORKERS];
};

static void relax(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static void signal_raise(struct signal *signal)
{
    signal->value++;
    if (signal->sleepers)
        syscall(SYS_futex, &signal->value, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}

static void signal_await(struct signal *signal, uint32_t seen)
{
    const double deadline = clock_seconds() + SPIN_SECONDS;
    while (signal->value == seen && clock_seconds() < deadline)
        relax();
    while (signal->value == seen) {
        signal->sleepers++;
        syscall(SYS_futex, &signal->value, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
        signal->sleepers--;
    }
}

static void run_tasks(struct pool *pool, uint32_t worker)
{
    uint32_t done = 0;
    for (;; done++) {
        const uint64_t ticket = pool->ticket++;
        if ((uint32_t)ticket >= ticket >> 32)
            break;
        pool->task(pool->data, (uint32_t)ticket, worker);
    }
    if (done && atomic_fetch_sub(&pool->unfinished, done) == done)
        signal_raise(&pool->finished);
}

static void *work(void *argument)
{
    const struct worker *worker = argument;
    struct pool *pool = worker->pool;
    for (;;) {
        const uint32_t seen = pool->started.value;
        if (pool->stopping)
            return NULL;
        run_tasks(pool, (uint32_t)(worker - pool->workers));
        signal_await(&pool->started, seen);
    }
}

uint32_t pool_default_size(void)
{
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed))
        return 1;
    /* More workers would use the quota up early, and all be stopped for the rest of its period. */
    const double count = fmin(CPU_COUNT(&allowed), ceil(cgroup_cpu_quota("/proc/self")));
    return (uint32_t)CLAMP(count, 1, POOL_MAX_WORKERS);
}

struct pool *pool_create(uint32_t workers)
{
    struct pool *pool = allocate_aligned(1, sizeof *pool);
    if (!pool)
        return NULL;
    workers = CLAMP(workers, 1, POOL_MAX_WORKERS);

    for (pool->size = 1; pool->size < workers; pool->size++) {
        struct worker *worker = &pool->workers[pool->size];
        worker->pool = pool;
        if (thread_start(&worker->thread, work, worker))
            break;
    }

    if (pool->size < workers) {
        pool_destroy(pool);
        return NULL;
    }
    return pool;
}

void pool_destroy(struct pool *pool)
{
    if (!pool)
        return;
    pool->stopping = true;
    signal_raise(&pool->started);
    for (uint32_t i = 1; i < pool->size; i++)
        pthread_join(pool->workers[i].thread, NULL);
    free(pool);
}

uint32_t pool_size(const struct pool *pool)
{
    return pool ? pool->size : 1;
}

void pool_run(struct pool *pool, pool_task *task, void *data, uint32_t count)
{
    if (pool_size(pool) == 1 || count <= 1) {
        for (uint32_t i = 0; i < count; i++)
            task(data, i, 0);
        return;
    }
    const uint32_t seen = pool->finished.value;
    pool->task = task;
    pool->data = data;
    pool->unfinished = count;
    pool->ticket = (uint64_t)count << 32;
    signal_raise(&pool->started);
    run_tasks(pool, 0);
    signal_await(&pool->finished, seen);
}
