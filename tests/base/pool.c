#include "base/pool.h"
#include "harness.h"

enum { MOST_TASKS = 37 };

static void count_run(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    ((uint32_t *)data)[index]++;
}

LOOP_TEST(each_task_of_each_loop_runs_once, 5)
{
    struct pool *pool = pool_create(_i + 1);
    ck_assert_uint_eq(pool_size(pool), _i + 1);
    uint32_t runs[MOST_TASKS] = { 0 };
    for (uint32_t round = 0; round < 50; round++)
        for (uint32_t count = 0; count <= MOST_TASKS; count++)
            pool_run(pool, count_run, runs, count);
    for (uint32_t i = 0; i < MOST_TASKS; i++)
        ck_assert_uint_eq(runs[i], (uintmax_t)50 * (MOST_TASKS - i));
    pool_destroy(pool);
}
