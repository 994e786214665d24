/* The threads that draw, the kernels that they run, and each one's own memory. */
#pragma once

#include "render/kernels.h"
#include "render/renderer.h"
#include "render/worklist.h"

struct tile_worker {
    _Alignas(CACHE_LINE_BYTES) void *workspace; /* a struct tile of the chosen kernels */
    struct worklist worklist;
    void *splat_workspace;      /* NULL until a frame has splats */
    ARRAY(uint64_t) splat_keys; /* a tile's groups, and room to sort them */
    _Atomic uint64_t heartbeat;
    uint64_t clusters_drawn, clusters_occluded;
    double seconds[STAGE_COUNT];
};

struct render_workers {
    const struct kernels *kernels;
    struct pool *pool;
    struct tile_worker *each;
};

/* Gives 0 or -ENOMEM, and leaves them fit to be finished either way. */
int workers_init(struct render_workers *workers, const struct kernels *kernels, uint32_t threads);
void workers_finish(struct render_workers *workers);

/* Makes room for any tile of a pass. */
int workers_reserve(const struct render_workers *workers, const struct pass *pass);
/* Moves the counts since the last call into a report. The time of the tiles arrives as that of
 * their last stage, and is shared out as the workers saw it. */
void workers_report(const struct render_workers *workers, struct frame_report *report);
