/* A wall's time, as one box knows it: its own clock, plus an offset that runs at a steady rate.
 *
 * Both come from asking the leader for the time, through a Kalman filter. An answer can be wrong by
 * half of what its round trip took beyond the shortest, and is weighed accordingly. The rate is
 * what keeps boxes together once nobody answers: two crystals may part by a frame in three minutes.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A zeroed one reads as the box's own clock does. */
struct wall_clock {
    double offset, rate, since; /* the offset is that at the local time `since` */
    double offset_variance, covariance, rate_variance;
    double shortest_trip;
    uint32_t answers; /* that agree with one another */
};

/* A question and its answer. The middle two are in the leader's time, the others in this box's. */
struct clock_exchange {
    double asked, heard, answered, returned;
};

void wall_clock_take(struct wall_clock *clock, const struct clock_exchange *exchange);
/* Another box leads now. It runs on as it is, but the next answers count for more. */
void wall_clock_doubt(struct wall_clock *clock);
/* Whether it has had answers enough to show a frame by. */
bool wall_clock_is_set(const struct wall_clock *clock);

static inline double wall_clock_read(const struct wall_clock *clock, double local)
{
    return local + clock->offset + clock->rate * (local - clock->since);
}

static inline double wall_clock_to_local(const struct wall_clock *clock, double time)
{
    return clock->since + (time - clock->offset - clock->since) / (1 + clock->rate);
}
