/* The clusters that a pass considers, as runs of those that lie side by side in a draw's mesh.
 * Every list of a frame is sized by its selection, so what is left out here costs nothing later.
 *
 * Selected clusters have serial numbers. Those do not depend on the threads, so neither does any
 * order that falls back on them. */
#pragma once

#include <stdint.h>

#include "base/array.h"

enum {
    PRIMITIVE_BITS = 8, /* of a sample's id; the rest name a cluster */
    ID_MERGES = 1 << 7, /* among those: its triangle may share a fragment with those beside it */
    MAX_CLUSTERS = (1 << (31 - PRIMITIVE_BITS)) - 2,
};

struct cluster_run {
    uint32_t draw;
    uint32_t first, count;
    uint32_t first_serial;
};

/* A zeroed one is empty. */
struct selection {
    ARRAY(struct cluster_run) runs; /* those of one draw follow one another */
    ARRAY(uint32_t) tasks;          /* the first run of each task for culling */
    uint32_t cluster_count;
    uint32_t task_room; /* the work that the last task can still take */
};

void selection_clear(struct selection *selection);
/* Gives 0, -ENOMEM, or -E2BIG past MAX_CLUSTERS. */
int selection_add(struct selection *selection, uint32_t draw, uint32_t first, uint32_t count);
void selection_finish(struct selection *selection);

/* One past the last run of a task. */
static inline uint32_t selection_task_end(const struct selection *selection, uint32_t task)
{
    return task + 1 < selection->tasks.count ? selection->tasks.items[task + 1]
                                             : (uint32_t)selection->runs.count;
}
