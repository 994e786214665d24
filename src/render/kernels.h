/* The entry points of one build of the kernels, and the choice among the builds. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "base/pool.h"

struct kernels {
    const char *name;
    size_t workspace_size;
    pool_task *cull;            /* takes a struct pass; the index is one of its catalog's tasks */
    pool_task *draw_tile;       /* takes a struct frame; the index is in its list of tiles */
    pool_task *draw_depth_tile; /* takes a struct depth_job */
};

extern const struct kernels kernels_generic, kernels_avx2, kernels_avx512, kernels_neon;

/* NULL or "auto" gives the best that this CPU runs. */
const struct kernels *kernels_choose(const char *name, struct error *error);
