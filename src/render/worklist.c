#include "render/worklist.h"

#include <errno.h>

enum { FEW_KEYS = 20, MOST_BUCKET_BITS = 8 };

int worklist_reserve(struct worklist *list, const struct scene *scene, uint32_t cluster_count)
{
    const size_t programs = scene->materials.count * PROGRAM_VARIANTS;
    const size_t known = list->slots_by_program.capacity;
    if (!ARRAY_RESERVE(&list->keys, cluster_count) ||
        !ARRAY_RESERVE(&list->spare_keys, cluster_count) ||
        !ARRAY_RESERVE(&list->visits, cluster_count + 1) ||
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
    ARRAY_FINISH(&list->visits);
    ARRAY_FINISH(&list->slots);
    ARRAY_FINISH(&list->slots_by_program);
}

static void sort_by_insertion(uint64_t *keys, uint32_t count)
{
    for (uint32_t i = 1; i < count; i++) {
        const uint64_t key = keys[i];
        uint32_t at = i;
        for (; at > 0 && keys[at - 1] > key; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

/* Spreads distinct keys over buckets by value, until none is more than FEW_KEYS from its place. */
static void sort_roughly(uint64_t *keys, uint64_t *spare, uint32_t count)
{
    if (count <= FEW_KEYS)
        return;
    uint64_t low = UINT64_MAX, high = 0;
    for (uint32_t i = 0; i < count; i++) {
        low = MIN(low, keys[i]);
        high = MAX(high, keys[i]);
    }
    const int bits = MIN(33 - __builtin_clz(count), MOST_BUCKET_BITS);
    const int shift = MAX(64 - __builtin_clzll(high - low) - bits, 0);
    const uint32_t buckets = (uint32_t)((high - low) >> shift) + 1;
    uint32_t ends[(1 << MOST_BUCKET_BITS) + 1] = { 0 };
    for (uint32_t i = 0; i < count; i++)
        ends[((keys[i] - low) >> shift) + 1]++;
    for (uint32_t i = 1; i < buckets; i++)
        ends[i] += ends[i - 1];
    for (uint32_t i = 0; i < count; i++)
        spare[ends[(keys[i] - low) >> shift]++] = keys[i];
    memcpy(keys, spare, count * sizeof *keys);
    for (uint32_t i = 0, start = 0; i < buckets; start = ends[i++])
        if (ends[i] - start > FEW_KEYS)
            sort_roughly(keys + start, spare, ends[i] - start);
}

static void count_visit(struct worklist *list, uint32_t program, const struct placement *placement)
{
    uint32_t *slot = &list->slots_by_program.items[program];
    if (*slot >= list->slots.count || list->slots.items[*slot].program != program) {
        *slot = (uint32_t)list->slots.count++;
        list->slots.items[*slot] = (struct slot){ .placement = placement, .program = program };
    }
    if (list->slots.items[*slot].placement != placement)
        list->slots.items[*slot].placement = NULL;
    list->slots.items[*slot].visit_count++;
}

void worklist_build(struct worklist *list, const struct pass *pass, uint32_t tile)
{
    uint64_t *keys = list->keys.items;
    const uint32_t count = bins_collect(&pass->bins, tile, keys);
    for (uint32_t i = 0; i < count; i++)
        __builtin_prefetch(&pass->items.items[(uint32_t)keys[i]].x0);
    sort_roughly(keys, list->spare_keys.items, count);
    sort_by_insertion(keys, count);

    struct rect area = { INT32_MAX, INT32_MAX, 0, 0 };
    list->keys.count = count;
    list->slots.count = 0;
    list->opaque_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct item *item = &pass->items.items[(uint32_t)keys[i]];
        area = (struct rect){ MIN(area.x0, item->x0), MIN(area.y0, item->y0),
                              MAX(area.x1, item->x1), MAX(area.y1, item->y1) };
        list->opaque_count += !key_is_layered(keys[i]);
        count_visit(list, item->program, &pass->placements.items[item->draw]);
    }
    list->area = area;

    uint32_t next = 1;
    for (size_t i = 0; i < list->slots.count; i++) {
        list->slots.items[i].first_visit = next;
        next += list->slots.items[i].visit_count;
    }
    worklist_renumber(list);
}

void worklist_renumber(struct worklist *list)
{
    for (size_t i = 0; i < list->slots.count; i++)
        list->slots.items[i].next_visit = list->slots.items[i].first_visit;
}
