#include "kiosk/paint/governor.h"

/* Each quality is given up when a frame takes this many refreshes. Anti-aliasing goes below about
 * 48 frames a second; sharpness, which is missed far more, only below about 24. */
static const double LIMITS[] = {
    [QUALITY_FULL] = 1.25, [QUALITY_ONE_SAMPLE] = 2.5, [QUALITY_HALF_SIZE] = INFINITY
};
/* What a step seemed to save may have been some other load passing. So it is capped, and is
 * forgotten over about this much drawing time, which leads to another try at the quality above. */
static const double MOST_SAVED = 4, MEMORY_SECONDS = 60;
/* Going back up must leave this much in hand, or the quality would see-saw. */
static const double HEADROOM = 0.8;

enum { SLOW_FRAMES = 3, SETTLED_FRAMES = 4, RECOVERED_FRAMES = 30 };

static void step(struct governor *governor, enum render_quality quality)
{
    governor->cost_before = quality > governor->quality ? governor->slow_seconds / SLOW_FRAMES : 0;
    governor->quality = quality;
    governor->frames = governor->slow_run = 0;
}

void governor_record(struct governor *governor, double seconds, double period)
{
    const enum render_quality quality = governor->quality;
    period = fmax(period, 1.0 / 60); /* a faster screen is no reason for a worse picture */
    governor->frames = MIN(governor->frames + 1, RECOVERED_FRAMES);
    governor->cost += (seconds - governor->cost) / MIN(governor->frames, 2 * SETTLED_FRAMES);
    governor->slow_run = seconds > LIMITS[quality] * period ? governor->slow_run + 1 : 0;
    governor->slow_seconds = seconds + (governor->slow_run > 1 ? governor->slow_seconds : 0);
    governor->savings[quality] =
        1 + (governor->savings[quality] - 1) * exp(-seconds / MEMORY_SECONDS);

    const bool too_slow = governor->slow_run >= SLOW_FRAMES;
    if (governor->cost_before > 0 && (too_slow || governor->frames == SETTLED_FRAMES)) {
        governor->savings[quality] = CLAMP(governor->cost_before / governor->cost, 1, MOST_SAVED);
        governor->cost_before = 0;
    }
    if (too_slow)
        step(governor, quality + 1);
    else if (quality > QUALITY_FULL && governor->frames == RECOVERED_FRAMES &&
             governor->cost * governor->savings[quality] < HEADROOM * LIMITS[quality - 1] * period)
        step(governor, quality - 1);
}
