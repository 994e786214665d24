#include "kiosk/stage/progress_bar.h"

/* The steps that measure themselves are those of reading, which is the shorter part of a load. */
#define MEASURED_STEP_SHARE 0.25
#define LEAST_HALF_LIFE_SECONDS 4.0

void progress_bar_init(struct progress_bar *bar, double now)
{
    *bar = (struct progress_bar){ .start = now, .step_start = now };
}

double progress_bar_update(struct progress_bar *bar, const struct progress *progress, double now)
{
    if (strcmp(progress->step, bar->step.step) != 0) {
        bar->step = *progress;
        bar->step_start = now;
        bar->step_base = bar->value;
    }
    /* The time so far is the best guide there is to the size of the file and the speed of the box.
     */
    const double half_life = fmax(bar->step_start - bar->start, LEAST_HALF_LIFE_SECONDS);
    const double spent = now - bar->step_start;
    const double filled = progress->share < 0 ? spent / (spent + half_life)
                                              : MEASURED_STEP_SHARE * fmin(progress->share, 1);
    bar->value = fmax(bar->value, bar->step_base + (1 - bar->step_base) * filled);
    return bar->value;
}
