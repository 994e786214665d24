#include "kiosk/paint/watchdog.h"

#include "base/clock.h"

/* Posing, culling and finding fonts finish no tile, but they use the CPU. So does an endless loop.
 */
static const double LEAST_WORK_SECONDS = 0.02, LONGEST_STEP_SECONDS = 300;

/* The CPU time of all threads but this one. */
static double seconds_of_work(void)
{
    struct timespec all, own;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &all);
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &own);
    return (double)(all.tv_sec - own.tv_sec) + (double)(all.tv_nsec - own.tv_nsec) * 1e-9;
}

bool frame_watchdog_check(struct frame_watchdog *watchdog, struct painter *painter)
{
    const uint64_t progress = painter_progress(painter);
    const double now = clock_seconds(), work = seconds_of_work();
    const bool advanced = progress != watchdog->progress || !painter_is_working(painter);
    const bool worked = work > watchdog->work_seconds + LEAST_WORK_SECONDS;
    watchdog->progress = progress;
    watchdog->work_seconds = work;
    if (advanced)
        watchdog->advanced_at = now;
    return advanced || (worked && now < watchdog->advanced_at + LONGEST_STEP_SECONDS);
}
