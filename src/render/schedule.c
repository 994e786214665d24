#include "render/schedule.h"

#include <assert.h>
#include <errno.h>

enum {
    /* Tasks are ranked by the octave of their cost. Below this many octaves under a worker's share
     * of the frame they keep the order of the rows, in which neighbours share the caches. */
    RANKS = 8,
    MOST_BANDS = TILE_SIDE / CELL_SIDE,
    TASKS_PER_WORKER = 4, /* that the geometry is to make at least */
    /* With fewer, too many clusters would span bands and be set up again for each. */
    LEAST_BAND_CLUSTERS = 16,
};

static size_t tile_of(const struct schedule *schedule, struct rect area)
{
    return (size_t)area.y0 / TILE_SIDE * (size_t)schedule->columns + (size_t)area.x0 / TILE_SIDE;
}

struct rect schedule_tile(const struct schedule *schedule, size_t tile)
{
    const int32_t x = (int32_t)tile % schedule->columns, y = (int32_t)tile / schedule->columns;
    return rect_intersect(rect_scale((struct rect){ x, y, x + 1, y + 1 }, TILE_SIDE),
                          schedule->window);
}

static void learn_costs(struct schedule *schedule)
{
    const struct tile_task *tasks = schedule->tasks.items;
    for (size_t i = 0; i < schedule->tasks.count; i++)
        schedule->costs.items[tile_of(schedule, tasks[i].area)] = 0;
    for (size_t i = 0; i < schedule->tasks.count; i++)
        schedule->costs.items[tile_of(schedule, tasks[i].area)] += tasks[i].seconds;
}

int schedule_begin(struct schedule *schedule, struct rect picture, struct rect window)
{
    assert(window.x0 % TILE_SIDE == 0 && window.y0 % CELL_SIDE == 0);
    learn_costs(schedule);
    schedule->tasks.count = 0;
    const struct rect tiles = rect_in_cells(picture, TILE_SIDE);
    const size_t count = (size_t)tiles.x1 * (size_t)tiles.y1;
    if (!ARRAY_RESERVE(&schedule->wanted, count) || !ARRAY_RESERVE(&schedule->costs, count))
        return -ENOMEM;
    if (!rect_equal(picture, schedule->picture))
        memset(schedule->costs.items, 0, count * sizeof *schedule->costs.items);
    memset(schedule->wanted.items, 0, count);
    schedule->picture = picture;
    schedule->window = rect_intersect(window, picture);
    schedule->columns = tiles.x1;
    schedule->wanted.count = count;
    return 0;
}

void schedule_want(struct schedule *schedule, struct rect area)
{
    area = rect_intersect(area, schedule->window);
    if (rect_is_empty(area))
        return;
    const struct rect tiles = rect_in_cells(area, TILE_SIDE);
    for (int32_t y = tiles.y0; y < tiles.y1; y++)
        for (int32_t x = tiles.x0; x < tiles.x1; x++)
            schedule->wanted.items[y * schedule->columns + x] = true;
}

bool schedule_wants_any(const struct schedule *schedule, struct rect area)
{
    const struct rect tiles = rect_in_cells(rect_intersect(area, schedule->window), TILE_SIDE);
    for (int32_t y = tiles.y0; y < tiles.y1; y++)
        for (int32_t x = tiles.x0; x < tiles.x1; x++)
            if (schedule->wanted.items[y * schedule->columns + x])
                return true;
    return false;
}

struct rect schedule_bounds(const struct schedule *schedule)
{
    if (!memchr(schedule->wanted.items, false, schedule->wanted.count))
        return schedule->window;
    struct rect bounds = { 0 };
    for (size_t i = 0; i < schedule->wanted.count; i++)
        if (schedule->wanted.items[i])
            bounds = rect_unite(bounds, schedule_tile(schedule, i));
    return bounds;
}

/* Those that bands could share out. Splats would be projected again for each band. */
static uint32_t count_clusters(const struct pass *passes, uint32_t pass_count, size_t tile)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < pass_count; i++) {
        if (splat_pass_count(&passes[i].splats, (uint32_t)tile))
            return 0;
        count += bins_count(&passes[i].bins, (uint32_t)tile);
    }
    return count;
}

/* Each task starts out with its share of its tile's last cost. */
static int add_bands(struct schedule *schedule, size_t tile, int32_t bands)
{
    const struct rect area = schedule_tile(schedule, tile);
    for (int32_t y = area.y0; y < area.y1; y += TILE_SIDE / bands) {
        struct tile_task *task = ARRAY_APPEND(&schedule->unsorted);
        if (!task)
            return -ENOMEM;
        task->area = (struct rect){ area.x0, y, area.x1, MIN(y + TILE_SIDE / bands, area.y1) };
        task->seconds = schedule->costs.items[tile] / (float)bands;
    }
    return 0;
}

static int list_tasks(struct schedule *schedule, const struct pass *passes, uint32_t pass_count,
                      uint32_t workers)
{
    uint64_t all = 0;
    for (uint32_t i = 0; i < pass_count; i++)
        all += bins_total(&passes[i].bins);
    const uint64_t most = MAX(all / (workers * TASKS_PER_WORKER), 2 * LEAST_BAND_CLUSTERS);
    schedule->unsorted.count = 0;
    for (size_t tile = 0; tile < schedule->wanted.count; tile++) {
        if (!schedule->wanted.items[tile])
            continue;
        const uint32_t clusters = workers > 1 ? count_clusters(passes, pass_count, tile) : 0;
        int32_t bands = 1;
        while (bands < MOST_BANDS && clusters > most * (uint64_t)bands)
            bands *= 2;
        if (add_bands(schedule, tile, bands))
            return -ENOMEM;
    }
    return 0;
}

static uint32_t rank_of(const struct tile_task *task, float share)
{
    const float fraction = task->seconds * (1 << (RANKS - 1));
    return fraction > share ? (uint32_t)MAX(RANKS - 2 - ilogbf(fraction / share), 0) : RANKS - 1;
}

/* A counting sort, which keeps the order within a rank. */
static void sort_tasks(struct schedule *schedule, uint32_t workers)
{
    const struct tile_task *tasks = schedule->unsorted.items;
    const size_t count = schedule->tasks.count = schedule->unsorted.count;
    float share = 0;
    for (size_t i = 0; i < count; i++)
        share += tasks[i].seconds;
    share = workers > 1 ? share / (float)workers : INFINITY;
    size_t starts[RANKS + 1] = { 0 };
    for (size_t i = 0; i < count; i++)
        starts[rank_of(&tasks[i], share) + 1]++;
    for (int rank = 1; rank < RANKS; rank++)
        starts[rank] += starts[rank - 1];
    for (size_t i = 0; i < count; i++)
        schedule->tasks.items[starts[rank_of(&tasks[i], share)]++] = tasks[i];
}

int schedule_plan(struct schedule *schedule, const struct pass *passes, uint32_t pass_count,
                  uint32_t workers)
{
    /* Only so many tiles can each hold more than their part of the clusters. */
    const size_t most = schedule->wanted.count + (size_t)workers * TASKS_PER_WORKER * 2;
    if (!ARRAY_RESERVE(&schedule->unsorted, most) ||
        list_tasks(schedule, passes, pass_count, workers) ||
        !ARRAY_RESERVE(&schedule->tasks, schedule->unsorted.capacity))
        return -ENOMEM;
    sort_tasks(schedule, workers);
    return 0;
}

void schedule_finish(struct schedule *schedule)
{
    ARRAY_FINISH(&schedule->wanted);
    ARRAY_FINISH(&schedule->costs);
    ARRAY_FINISH(&schedule->tasks);
    ARRAY_FINISH(&schedule->unsorted);
}
