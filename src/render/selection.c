#include "render/selection.h"

#include <errno.h>

#include "base/macros.h"
#include "geometry/clusters.h"

/* A task is some ten microseconds: small enough to share out, large enough to be worth claiming.
 * Work is counted in draws of a single cluster. */
enum { GROUP_WORK = 4, TASK_WORK = 16 * GROUP_WORK };

void selection_clear(struct selection *selection)
{
    selection->runs.count = selection->tasks.count = 0;
    selection->cluster_count = selection->task_room = 0;
}

static int start_task(struct selection *selection)
{
    uint32_t *first_run = ARRAY_APPEND(&selection->tasks);
    if (!first_run)
        return -ENOMEM;
    *first_run = (uint32_t)selection->runs.count;
    selection->task_room = TASK_WORK;
    return 0;
}

int selection_add(struct selection *selection, uint32_t draw, uint32_t first, uint32_t count)
{
    if (count > MAX_CLUSTERS - selection->cluster_count)
        return -E2BIG;
    while (count) {
        if (selection->task_room < GROUP_WORK && start_task(selection))
            return -ENOMEM;
        struct cluster_run *run = ARRAY_APPEND(&selection->runs);
        if (!run)
            return -ENOMEM;
        const uint32_t skipped = first % CLUSTER_GROUP;
        const uint32_t taken =
            MIN(count, selection->task_room / GROUP_WORK * CLUSTER_GROUP - skipped);
        *run = (struct cluster_run){ draw, first, taken, selection->cluster_count };
        selection->task_room -=
            taken == 1 ? 1 : DIVIDE_UP(skipped + taken, CLUSTER_GROUP) * GROUP_WORK;
        selection->cluster_count += taken;
        first += taken;
        count -= taken;
    }
    return 0;
}

void selection_finish(struct selection *selection)
{
    ARRAY_FINISH(&selection->runs);
    ARRAY_FINISH(&selection->tasks);
}
