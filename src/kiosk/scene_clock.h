/* A scene's own time, which runs with the clock or stands still. */
#pragma once

#include <math.h>
#include <stdbool.h>

struct scene_clock {
    enum { SCENE_CLOCK_RUNNING, SCENE_CLOCK_PAUSED } state;
    double origin;    /* running: when it read 0, on clock_seconds() */
    double paused_at; /* paused: what it reads */
};

static inline bool scene_clock_is_paused(const struct scene_clock *clock)
{
    return clock->state == SCENE_CLOCK_PAUSED;
}

static inline double scene_clock_read(const struct scene_clock *clock, double now)
{
    return scene_clock_is_paused(clock) ? clock->paused_at : fmax(now - clock->origin, 0);
}

static inline void scene_clock_set(struct scene_clock *clock, double seconds, double now)
{
    clock->origin = now - seconds;
    clock->paused_at = seconds;
}

static inline void scene_clock_set_paused(struct scene_clock *clock, bool paused, double now)
{
    scene_clock_set(clock, scene_clock_read(clock, now), now);
    clock->state = paused ? SCENE_CLOCK_PAUSED : SCENE_CLOCK_RUNNING;
}
