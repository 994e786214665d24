#include "kiosk/paint/meter.h"

#include "base/macros.h"

static const double WINDOW_SECONDS = 1;

void meter_record(struct meter *meter, double time, double seconds)
{
    meter->samples[meter->count++ % COUNT_OF(meter->samples)] =
        (struct meter_sample){ time, seconds };
}

static const struct meter_sample *sample(const struct meter *meter, uint64_t age)
{
    return &meter->samples[(meter->count - 1 - age) % COUNT_OF(meter->samples)];
}

struct meter_reading meter_read(const struct meter *meter, double now)
{
    struct meter_reading reading = { 0 };
    if (!meter->count)
        return reading;
    const struct meter_sample *last = sample(meter, 0);
    const double window = WINDOW_SECONDS + 2 * last->seconds;
    uint64_t count = 0;
    for (; count < MIN(meter->count, COUNT_OF(meter->samples)) &&
           last->time - sample(meter, count)->time <= window;
         count++) {
        reading.mean_seconds += sample(meter, count)->seconds;
        reading.max_seconds = MAX(reading.max_seconds, sample(meter, count)->seconds);
    }
    reading.mean_seconds /= (double)count;
    const double span = last->time - sample(meter, count - 1)->time;
    if (span > 0 && now - last->time < window)
        reading.fps = (double)(count - 1) / span;
    return reading;
}

double meter_expected_seconds(const struct meter *meter)
{
    if (meter->count < 3)
        return 0;
    const double a = sample(meter, 0)->seconds, b = sample(meter, 1)->seconds;
    return CLAMP(sample(meter, 2)->seconds, MIN(a, b), MAX(a, b));
}
