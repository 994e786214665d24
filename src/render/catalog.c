#include "render/catalog.h"

#include <errno.h>

/* Some ten microseconds of work: small enough to share out, large enough to be worth claiming. */
enum { GROUPS_PER_TASK = 16, LONE_DRAWS_PER_GROUP = 4 };

static int add_start(struct catalog *catalog, uint32_t draw, uint32_t group)
{
    struct cull_start *start = ARRAY_APPEND(&catalog->starts);
    if (!start)
        return -ENOMEM;
    *start = (struct cull_start){ draw, group };
    return 0;
}

int catalog_update(struct catalog *catalog, const struct scene *scene)
{
    if (catalog->starts.count && catalog->identity == scene->identity)
        return 0;
    catalog->identity = 0;
    catalog->starts.count = 0;
    if (!ARRAY_RESERVE(&catalog->first_clusters, scene->draws.count))
        return -ENOMEM;

    const uint32_t task_work = GROUPS_PER_TASK * LONE_DRAWS_PER_GROUP;
    uint32_t clusters = 0, work = task_work;
    for (uint32_t i = 0; i < scene->draws.count; i++) {
        const uint32_t count = scene->draws.items[i].clusters->count;
        if (count > MAX_CLUSTERS - clusters)
            return -E2BIG;
        catalog->first_clusters.items[i] = clusters;
        clusters += count;
        for (uint32_t group = 0; group * CLUSTER_GROUP < count; group++) {
            if (work >= task_work) {
                if (add_start(catalog, i, group))
                    return -ENOMEM;
                work = 0;
            }
            work += count == 1 ? 1 : LONE_DRAWS_PER_GROUP;
        }
    }
    if (add_start(catalog, (uint32_t)scene->draws.count, 0))
        return -ENOMEM;
    catalog->cluster_count = clusters;
    catalog->identity = scene->identity;
    return 0;
}

void catalog_finish(struct catalog *catalog)
{
    ARRAY_FINISH(&catalog->first_clusters);
    ARRAY_FINISH(&catalog->starts);
}
