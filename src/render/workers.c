#include "render/workers.h"

#include <errno.h>

#include "render/pages.h"

int workers_init(struct render_workers *workers, const struct kernels *kernels, uint32_t threads)
{
    workers->kernels = kernels;
    workers->pool = pool_create(threads ? threads : pool_default_size());
    workers->each = allocate_aligned(pool_size(workers->pool), sizeof *workers->each);
    if (!workers->pool || !workers->each)
        return -ENOMEM;
    for (uint32_t i = 0; i < pool_size(workers->pool); i++) {
        workers->each[i].workspace = map_pages(kernels->workspace_size);
        if (!workers->each[i].workspace)
            return -ENOMEM;
    }
    return 0;
}

void workers_finish(struct render_workers *workers)
{
    for (uint32_t i = 0; workers->each && i < pool_size(workers->pool); i++) {
        unmap_pages(workers->each[i].workspace, workers->kernels->workspace_size);
        worklist_finish(&workers->each[i].worklist);
        unmap_pages(workers->each[i].splat_workspace, workers->kernels->splat_workspace_size);
        ARRAY_FINISH(&workers->each[i].splat_keys);
    }
    free(workers->each);
    pool_destroy(workers->pool);
}

int workers_reserve(const struct render_workers *workers, const struct pass *pass)
{
    for (uint32_t i = 0; i < pool_size(workers->pool); i++)
        if (worklist_reserve(&workers->each[i].worklist, pass))
            return -ENOMEM;
    return 0;
}

void workers_report(const struct render_workers *workers, struct frame_report *report)
{
    const double tile_seconds = report->seconds[STAGE_OUTPUT];
    double busy[STAGE_COUNT] = { 0 }, all = 0;
    for (uint32_t i = 0; i < pool_size(workers->pool); i++) {
        struct tile_worker *worker = &workers->each[i];
        report->clusters_drawn += worker->clusters_drawn;
        report->clusters_occluded += worker->clusters_occluded;
        for (int stage = STAGE_RASTER; stage < STAGE_COUNT; stage++) {
            busy[stage] += worker->seconds[stage];
            all += worker->seconds[stage];
            worker->seconds[stage] = 0;
        }
        worker->clusters_drawn = worker->clusters_occluded = 0;
    }
    for (int stage = STAGE_RASTER; stage < STAGE_COUNT; stage++)
        report->seconds[stage] = all > 0 ? tile_seconds * busy[stage] / all : 0;
}
