#pragma once

#include <math.h>
#include <stdbool.h>

/* A leaky bucket. A zeroed one is empty. */
struct rate_limit {
    double level, time;
};

/* Counts one more, unless that would pass the rate, of which two seconds' worth may come at once.
 */
static inline bool rate_limit_admit(struct rate_limit *limit, double per_second, double now)
{
    limit->level = fmax(limit->level - (now - limit->time) * per_second, 0);
    limit->time = now;
    const bool has_room = limit->level + 1 <= 2 * per_second;
    limit->level += has_room;
    return has_room;
}
