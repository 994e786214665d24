/* The rate and the cost of recent frames. */
#pragma once

#include <stdint.h>

/* A zeroed one has seen no frames. */
struct meter {
    struct meter_sample {
        double time, seconds;
    } samples[64];
    uint64_t count;
};

struct meter_reading {
    double fps; /* 0 once frames have stopped */
    double mean_seconds, max_seconds;
};

void meter_record(struct meter *meter, double time, double seconds);
/* Over the second that led up to the last frame. */
struct meter_reading meter_read(const struct meter *meter, double now);
/* What the next frame is likely to cost: the median of the last three, so that one which had to
 * draw the shadows or find a font counts for nothing. 0 until there are three. */
double meter_expected_seconds(const struct meter *meter);
