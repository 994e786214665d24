/* Chooses the quality of moving frames from what the last ones cost. */
#pragma once

#include "render/renderer.h"

/* A zeroed one starts at full quality. */
struct governor {
    enum render_quality quality;
    uint32_t frames;    /* at this quality */
    double cost;        /* their recent mean, in seconds */
    uint32_t slow_run;  /* frames in a row over the limit */
    double slow_cost;   /* the least of the last such run */
    uint32_t missed;    /* a bit for each of the last 32 frames that was over it */
    double cost_before; /* at the quality above, while the saving has yet to be measured */
    /* How many times dearer the quality above each one was found to be. */
    double savings[QUALITY_COUNT];
    bool leaves_time; /* for work in the background; the caller sets it */
    uint32_t lent;    /* steps that were taken for no other reason */
};

/* After a moving frame, drawn at `governor->quality`; `period` is the time of one refresh. */
void governor_record(struct governor *governor, double seconds, double period);
