/* The entry points of one build of the kernels, and the choice among the builds. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "base/pixels.h"
#include "base/pool.h"

struct pass;
struct pyramid;
struct tile_worker;

struct kernels {
    const char *name;
    size_t workspace_size, splat_workspace_size;
    pool_task *cull;        /* takes a struct pass; the index is one of its selection's tasks */
    pool_task *cull_splats; /* the same, for one of its splat tasks */
    /* These take a struct tile_job, and the index of one of its tasks. */
    pool_task *draw_to_buffer; /* every stage in one visit */
    pool_task *draw_to_film;   /* up to the effects */
    pool_task *present_film;   /* from the effects on */
    pool_task *draw_plate;     /* with its finer levels */
    /* Makes the other levels of a plate, once all its tiles are drawn. */
    void (*complete_plate)(const struct pyramid *plate);
    /* Draws a tile of the depths of a struct shadow_map. */
    void (*draw_shadows)(struct tile_worker *worker, const struct pass *pass, struct rect tile,
                         float *depths, size_t pitch);
};

extern const struct kernels kernels_generic, kernels_sse4, kernels_avx2, kernels_avx512,
    kernels_neon;

/* NULL or "auto" gives the best that this CPU runs. */
const struct kernels *kernels_choose(const char *name, struct error *error);
