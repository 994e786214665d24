/* Shares time among the stages of a frame. */
#pragma once

#include "base/clock.h"
#include "render/renderer.h"

struct stopwatch {
    double *seconds; /* by stage; NULL: off */
    double since;
};

static inline struct stopwatch stopwatch_start(double *seconds)
{
    return (struct stopwatch){ seconds, seconds ? clock_seconds() : 0 };
}

/* Adds the time since the last lap to a stage. */
static inline void stopwatch_lap(struct stopwatch *watch, enum render_stage stage)
{
    if (!watch->seconds)
        return;
    const double now = clock_seconds();
    watch->seconds[stage] += now - watch->since;
    watch->since = now;
}
