/* One bar for a whole load, whose steps are not known ahead and do not all say how far they are.
 * Each step fills a part of what is left, so the bar never goes back and never stands full. */
#pragma once

#include "kiosk/content/slide.h"

struct progress_bar {
    double start, value;
    struct progress step; /* as it began */
    double step_start, step_base;
};

void progress_bar_init(struct progress_bar *bar, double now);
/* Returns how full it is, from 0 to 1. */
double progress_bar_update(struct progress_bar *bar, const struct progress *progress, double now);
