#include "base/loop.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "harness.h"

static struct loop *loop;
static char calls[16];
static struct loop_timer timers[3];
static struct loop_bell *bells[2];

static bool is_ready(int wait_ms)
{
    return poll(&(struct pollfd){ loop_fd(loop), POLLIN, 0 }, 1, wait_ms) == 1;
}

static void note(void *letter)
{
    strncat(calls, letter, 1);
}

static void start(void)
{
    calls[0] = '\0';
    loop = loop_create();
    ck_assert_ptr_nonnull(loop);
}

TEST(timers_run_in_order_and_leave_the_loop_asleep)
{
    static char letters[] = "abc";
    start();
    for (int i = 0; i < 3; i++) {
        loop_timer_init(&timers[i], loop, note, &letters[i]);
        loop_timer_set(&timers[i], 3 - i);
    }
    loop_timer_set(&timers[1], clock_seconds() + 1e6);
    ck_assert(is_ready(-1));
    loop_dispatch(loop);
    ck_assert_str_eq(calls, "ca");
    ck_assert(!is_ready(0));
    loop_destroy(loop);
}

static void again(void *count)
{
    ++*(int *)count;
    loop_timer_set(&timers[0], 0);
}

TEST(a_timer_that_is_always_due_does_not_trap_the_caller)
{
    int count = 0;
    start();
    loop_timer_init(&timers[0], loop, again, &count);
    loop_timer_set(&timers[0], 0);
    ck_assert(is_ready(-1));
    loop_dispatch(loop);
    ck_assert_int_gt(count, 0);
    ck_assert(is_ready(-1));
    loop_destroy(loop);
}

static void free_both(void *letter)
{
    note(letter);
    for (int i = 0; i < 2; i++) {
        loop_bell_finish(bells[i]);
        free(bells[i]);
    }
}

TEST(a_callback_may_free_a_watch_that_is_ready)
{
    static char letter[] = "x";
    start();
    for (int i = 0; i < 2; i++) {
        bells[i] = malloc(sizeof *bells[i]);
        ck_assert_int_eq(loop_bell_init(bells[i], loop, free_both, letter), 0);
        loop_bell_ring(bells[i]);
    }
    loop_dispatch(loop);
    ck_assert_str_eq(calls, "x");
    loop_destroy(loop);
}
