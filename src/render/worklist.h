/* The clusters of one tile, near to far, and the ids that their samples get.
 *
 * An id is a visit's number and a primitive's. Visits are numbered program by program, so telling
 * whether a sample belongs to a program is one comparison. Id 0 is the background. */
#pragma once

#include "render/pass.h"

/* A cluster that was rasterized in this tile. */
struct visit {
    const struct cluster *cluster;
    const struct cluster_vertex *vertices;
    const struct placement *placement;
    uint32_t slot;
};

/* A program that this tile uses. */
struct slot {
    const struct placement *placement; /* NULL if its clusters have several */
    uint32_t program;
    uint32_t first_visit, visit_count, next_visit;
};

struct worklist {
    ARRAY(uint64_t) keys;
    ARRAY(uint64_t) spare_keys;
    ARRAY(struct visit) visits;
    ARRAY(struct slot) slots;
    ARRAY(uint32_t) slots_by_program; /* stale unless that slot agrees */
    uint32_t opaque_count;
    struct rect area; /* of the screen, around all the items */
};

/* Room for the worst tile that a scene can give; the pages that are not needed stay untouched. */
int worklist_reserve(struct worklist *list, const struct scene *scene, uint32_t cluster_count);
void worklist_finish(struct worklist *list);

void worklist_build(struct worklist *list, const struct pass *pass, uint32_t tile);
/* Starts the numbering again, to rasterize the layered items a second time. Opaque items have
 * programs of their own, so their visits stay as they are. */
void worklist_renumber(struct worklist *list);

/* Returns the id of the item's first primitive. */
static inline int32_t worklist_visit(struct worklist *list, const struct pass *pass,
                                     const struct item *item)
{
    const uint32_t slot = list->slots_by_program.items[item->program];
    const uint32_t number = list->slots.items[slot].next_visit++;
    list->visits.items[number] =
        (struct visit){ item->cluster, item->vertices, &pass->placements.items[item->draw], slot };
    return (int32_t)(number << PRIMITIVE_BITS);
}
