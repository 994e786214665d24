#include "fleet/wall/clock.h"

#include <math.h>

#include "base/macros.h"

enum { ANSWERS_TO_SET = 6 };

/* Standard deviations: of a crystal's rate, and of how far offset and rate wander in a second. */
static const double RATE_SPREAD = 50e-6, OFFSET_WANDER = 5e-6, RATE_WANDER = 1e-8;
static const double LARGEST_RATE = 1e-3;
static const double LONGEST_TRIP_SECONDS = 2;
/* With each answer, so that a network that has become slower is believed in the end. */
static const double TRIP_CREEP_SECONDS = 20e-6;
/* An error that is certainly larger than this is no drift, but another clock. */
static const double JUMP_SECONDS = 5e-3;

static double square(double value)
{
    return value * value;
}

static void predict(struct wall_clock *clock, double now)
{
    const double step = fmax(now - clock->since, 0);
    clock->offset += clock->rate * step;
    clock->offset_variance +=
        step * (2 * clock->covariance + step * clock->rate_variance + square(OFFSET_WANDER));
    clock->covariance += step * clock->rate_variance;
    clock->rate_variance += step * square(RATE_WANDER);
    clock->since += step;
}

static void correct(struct wall_clock *clock, double error, double variance)
{
    const double total = clock->offset_variance + variance;
    const double offset_gain = clock->offset_variance / total,
                 rate_gain = clock->covariance / total;
    clock->offset += offset_gain * error;
    clock->rate = CLAMP(clock->rate + rate_gain * error, -LARGEST_RATE, LARGEST_RATE);
    clock->rate_variance -= rate_gain * clock->covariance;
    clock->covariance *= 1 - offset_gain;
    clock->offset_variance *= 1 - offset_gain;
}

void wall_clock_take(struct wall_clock *clock, const struct clock_exchange *exchange)
{
    const double trip =
        (exchange->returned - exchange->asked) - (exchange->answered - exchange->heard);
    if (!(trip >= 0 && trip < LONGEST_TRIP_SECONDS))
        return;
    const double now = (exchange->asked + exchange->returned) / 2;
    const double offset = (exchange->heard + exchange->answered) / 2 - now;
    predict(clock, now);
    if (clock->shortest_trip == 0 || fabs(offset - clock->offset) > trip / 2 + JUMP_SECONDS) {
        *clock = (struct wall_clock){
            offset, 0, now, square(trip / 2), 0, square(RATE_SPREAD), trip + TRIP_CREEP_SECONDS, 1
        };
        return;
    }
    /* A new record shows that the earlier answers were worse than they seemed. */
    clock->offset_variance += square(fmax(clock->shortest_trip - trip, 0) / 2);
    clock->shortest_trip = fmin(trip, clock->shortest_trip + TRIP_CREEP_SECONDS);
    const double spread = 1e-4 + trip / 16 + (trip - clock->shortest_trip) / 4;
    correct(clock, offset - clock->offset, square(spread));
    clock->answers += clock->answers < ANSWERS_TO_SET;
}

void wall_clock_doubt(struct wall_clock *clock)
{
    clock->offset_variance += square(JUMP_SECONDS / 2);
    clock->answers = 0;
}

bool wall_clock_is_set(const struct wall_clock *clock)
{
    return clock->answers >= ANSWERS_TO_SET;
}
