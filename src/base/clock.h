#pragma once

#include <time.h>

/* CLOCK_MONOTONIC, which also stamps flips and input. A double still resolves 4 ns after a year. */
static inline double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
