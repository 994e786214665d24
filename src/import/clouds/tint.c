#include "import/clouds/tint.h"

#include "geometry/ranges.h"
#include "import/memory.h"
#include "import/spread.h"

enum { SAMPLES = 4096, LEVELS = 256, STOPS = 5 };

/* Each grows steadily lighter, and starts light enough to show on a dark backdrop. */
static const uint8_t greys[STOPS][3] = {
    { 48, 48, 48 }, { 108, 108, 108 }, { 160, 160, 160 }, { 206, 206, 206 }, { 250, 250, 250 }
};
static const uint8_t heights[STOPS][3] = {
    { 58, 66, 150 }, { 40, 130, 168 }, { 72, 178, 124 }, { 196, 206, 84 }, { 253, 238, 190 }
};

struct tinting {
    struct mesh *mesh;
    bool by_height;
    struct spread range;
    uint8_t ramp[LEVELS][4];
};

static inline double value_at(const struct tinting *tinting, uint32_t index)
{
    float value = tinting->mesh->positions[index][2];
    if (!tinting->by_height)
        memcpy(&value, tinting->mesh->colors[index], sizeof value);
    return isfinite(value) ? value : 0;
}

/* Retroreflectors and birds would leave the rest one shade, so the ends are left out. */
static void measure_range(struct tinting *tinting)
{
    const uint64_t all = tinting->mesh->vertex_count;
    const uint32_t count = (uint32_t)MIN(all, SAMPLES);
    double *values = NEW(double, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = value_at(tinting, (uint32_t)(all * i / count));
    tinting->range = spread_of(values, count, 0.02);
    free(values);
}

static void fill_ramp(uint8_t ramp[LEVELS][4], const uint8_t stops[STOPS][3])
{
    for (int level = 0; level < LEVELS; level++) {
        const int place = level * (STOPS - 1), stop = place / LEVELS, past = place % LEVELS;
        for (int i = 0; i < 3; i++)
            ramp[level][i] =
                (uint8_t)((stops[stop][i] * (LEVELS - past) + stops[stop + 1][i] * past) / LEVELS);
        ramp[level][3] = UINT8_MAX;
    }
}

static void tint_range(void *data, uint32_t first, uint32_t end)
{
    const struct tinting *tinting = data;
    const struct spread range = tinting->range;
    const double factor = range.high > range.low ? LEVELS / (range.high - range.low) : 0;
    for (uint32_t i = first; i < end; i++) {
        const double level =
            (value_at(tinting, i) - (range.low + range.high) / 2) * factor + LEVELS / 2.0;
        memcpy(tinting->mesh->colors[i], tinting->ramp[(int)CLAMP(level, 0, LEVELS - 1)],
               sizeof *tinting->ramp);
    }
}

void cloud_tint(struct mesh *mesh, struct pool *pool)
{
    struct tinting tinting = { mesh };
    measure_range(&tinting);
    tinting.by_height = tinting.range.low == tinting.range.high;
    if (tinting.by_height)
        measure_range(&tinting);
    fill_ramp(tinting.ramp, tinting.by_height ? heights : greys);
    ranges_run(pool, tint_range, &tinting, mesh->vertex_count);
}
