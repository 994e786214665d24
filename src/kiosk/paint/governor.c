#include "kiosk/paint/governor.h"

/* A step is given up when frames take this much of a refresh: the rest is for the flip. */
static const double LIMIT = 0.95;
/* Going back up must leave this much of the limit in hand, or the quality would see-saw. */
static const double HEADROOM = 0.8;
/* What a step seemed to save may have been some other load passing. So it is capped, and is
 * forgotten over about this much drawing time, which leads to another try at the step above. */
static const double MOST_SAVED = 4, MEMORY_SECONDS = 60;

/* Of the limit, while work in the background waits for time. It is worth only the first steps. */
static const double BUSY_SHARE = 0.6;

enum { SLOW_FRAMES = 3, SETTLED_FRAMES = 4, MEAN_FRAMES = 8, RECOVERED_FRAMES = 30 };

static void step_to(struct governor *governor, enum render_quality quality, double cost_before)
{
    governor->cost_before = cost_before;
    governor->quality = quality;
    governor->frames = governor->slow_run = 0;
    governor->missed = 0;
}

/* A hiccup is no reason for a worse picture; a run of slow frames is, and so is a steady stutter.
 */
static bool is_too_slow(const struct governor *governor)
{
    return governor->slow_run >= SLOW_FRAMES || __builtin_popcount(governor->missed) >= MEAN_FRAMES;
}

static bool should_lend(const struct governor *governor, double limit)
{
    return governor->leaves_time && governor->quality < QUALITY_SPARSE &&
           governor->frames >= MEAN_FRAMES && governor->cost > BUSY_SHARE * limit;
}

static bool may_step_up(const struct governor *governor, double limit)
{
    if (governor->quality == QUALITY_FULL || governor->frames < RECOVERED_FRAMES)
        return false;
    const double cost_above = governor->cost * governor->savings[governor->quality];
    if (governor->leaves_time)
        return cost_above < HEADROOM * BUSY_SHARE * limit;
    return governor->lent || cost_above < HEADROOM * limit;
}

void governor_record(struct governor *governor, double seconds, double period)
{
    const enum render_quality quality = governor->quality;
    /* A faster screen is no reason for a worse picture either. */
    const double limit = LIMIT * fmax(period, 1.0 / 60);
    const bool slow = seconds > limit;
    governor->frames = MIN(governor->frames + 1, RECOVERED_FRAMES);
    governor->cost += (seconds - governor->cost) / MIN(governor->frames, MEAN_FRAMES);
    governor->missed = governor->missed << 1 | slow;
    governor->slow_run = slow ? governor->slow_run + 1 : 0;
    if (slow)
        governor->slow_cost = governor->slow_run > 1 ? fmin(governor->slow_cost, seconds) : seconds;
    governor->savings[quality] =
        1 + fmax(governor->savings[quality] - 1, 0) * exp(-seconds / MEMORY_SECONDS);

    if (governor->cost_before > 0 &&
        (is_too_slow(governor) || governor->frames == SETTLED_FRAMES)) {
        governor->savings[quality] = CLAMP(governor->cost_before / governor->cost, 1, MOST_SAVED);
        governor->cost_before = 0;
    }
    if (is_too_slow(governor) && quality < QUALITY_LOWEST) {
        governor->lent = 0;
        step_to(governor, quality + 1, governor->slow_cost);
    } else if (should_lend(governor, limit)) {
        governor->lent++;
        step_to(governor, quality + 1, governor->cost);
    } else if (may_step_up(governor, limit)) {
        governor->lent -= governor->lent > 0;
        step_to(governor, quality - 1, 0);
    }
}
