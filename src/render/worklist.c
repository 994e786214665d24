#include "render/worklist.h"

#include <assert.h>
#include <errno.h>

#include "render/sort.h"

int worklist_reserve(struct worklist *list, const struct pass *pass)
{
    const struct scene *scene = pass->scene;
    const uint32_t cluster_count = pass->selection->cluster_count;
    const size_t programs = scene->materials.count * PROGRAM_VARIANTS;
    const size_t known = list->slots_by_program.capacity;
    if (!ARRAY_RESERVE(&list->keys, cluster_count) ||
        !ARRAY_RESERVE(&list->spare_keys, cluster_count) ||
        !ARRAY_RESERVE(&list->clusters, cluster_count + 1) ||
        !ARRAY_RESERVE(&list->slots, scene->draws.count) ||
        !ARRAY_RESERVE(&list->slots_by_program, programs))
        return -ENOMEM;
    for (size_t i = known; i < list->slots_by_program.capacity; i++)
        list->slots_by_program.items[i] = 0;
    return 0;
}

void worklist_finish(struct worklist *list)
{
    ARRAY_FINISH(&list->keys);
    ARRAY_FINISH(&list->spare_keys);
    ARRAY_FINISH(&list->clusters);
    ARRAY_FINISH(&list->slots);
    ARRAY_FINISH(&list->slots_by_program);
}

static void count_cluster(struct worklist *list, uint32_t program, const struct instance *instance)
{
    uint32_t *slot = &list->slots_by_program.items[program];
    if (*slot >= list->slots.count || list->slots.items[*slot].program != program) {
        *slot = (uint32_t)list->slots.count++;
        list->slots.items[*slot] =
            (struct program_slot){ .instance = instance, .program = program };
    }
    if (list->slots.items[*slot].instance != instance)
        list->slots.items[*slot].instance = NULL;
    list->slots.items[*slot].cluster_count++;
}

static uint32_t collect_keys(uint64_t *keys, const struct pass *pass, struct rect area)
{
    const uint32_t count = bins_collect(&pass->bins, pass_tile(pass, area), keys);
    for (uint32_t i = 0; i < count; i++)
        __builtin_prefetch(&pass->binned.items[(uint32_t)keys[i]].x0);
    if (area.y1 - area.y0 == TILE_SIDE)
        return count;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct binned_cluster *binned = &pass->binned.items[(uint32_t)keys[i]];
        keys[kept] = keys[i];
        kept += binned->y0 < area.y1 && binned->y1 > area.y0;
    }
    return kept;
}

void worklist_build(struct worklist *list, const struct pass *pass, struct rect area)
{
    uint64_t *keys = list->keys.items;
    const uint32_t count = collect_keys(keys, pass, area);
    assert(count <= pass->selection->cluster_count);
    sort_keys(keys, list->spare_keys.items, count);

    struct rect around = { INT32_MAX, INT32_MAX, 0, 0 };
    list->keys.count = count;
    list->slots.count = 0;
    list->opaque_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct binned_cluster *binned = &pass->binned.items[(uint32_t)keys[i]];
        around = (struct rect){ MIN(around.x0, binned->x0), MIN(around.y0, binned->y0),
                                MAX(around.x1, binned->x1), MAX(around.y1, binned->y1) };
        list->opaque_count += !key_is_layered(keys[i]);
        count_cluster(list, binned->program, &pass->instances.items[binned->draw]);
    }
    list->area = around;

    uint32_t next = 1;
    for (size_t i = 0; i < list->slots.count; i++) {
        list->slots.items[i].first_cluster = next;
        next += list->slots.items[i].cluster_count;
    }
    worklist_renumber(list);
}

void worklist_layer_glass(struct worklist *list, const struct pass *pass)
{
    uint64_t *keys = list->keys.items;
    const uint32_t before = list->opaque_count;
    for (uint32_t i = 0; i < before; i++) {
        const struct binned_cluster *binned = &pass->binned.items[(uint32_t)keys[i]];
        if (material_refracts(&pass->scene->materials.items[binned->program / PROGRAM_VARIANTS])) {
            keys[i] = sort_key(true, binned->nearest, (uint32_t)keys[i]);
            list->opaque_count--;
        }
    }
    if (list->opaque_count < before)
        sort_keys(keys, list->spare_keys.items, (uint32_t)list->keys.count);
}

void worklist_renumber(struct worklist *list)
{
    for (size_t i = 0; i < list->slots.count; i++)
        list->slots.items[i].next_cluster = list->slots.items[i].first_cluster;
}
