/* Tells a frame that is slow from one that is stuck. */
#pragma once

#include "kiosk/paint/painter.h"

/* What it saw at the last check. A zeroed one is ready. */
struct frame_watchdog {
    uint64_t progress;
    double advanced_at, work_seconds;
};

/* As kiosk_check_progress. */
bool frame_watchdog_check(struct frame_watchdog *watchdog, struct painter *painter);
