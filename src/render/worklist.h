/* The clusters of one tile, near to far, and the ids that their samples get.
 *
 * An id is a cluster's number in the tile and a primitive's. Clusters are numbered program by
 * program, so telling whether a sample belongs to a program is one comparison. Id 0 is the
 * background. */
#pragma once

#include "render/pass.h"

/* A cluster that was rasterized in this tile. */
struct tile_cluster {
    union {
        const struct cluster *cluster;
        const struct point_cluster *points; /* with PROGRAM_PACKED, as are the colours */
    };
    union {
        const struct cluster_vertex *vertices;
        const struct point_words *colors;
    };
    const struct instance *instance;
    uint32_t slot;
};

/* A program that this tile uses. */
struct program_slot {
    const struct instance *instance; /* NULL if its clusters have several */
    uint32_t program;
    uint32_t first_cluster, cluster_count, next_cluster;
};

struct worklist {
    ARRAY(uint64_t) keys;
    ARRAY(uint64_t) spare_keys;
    ARRAY(struct tile_cluster) clusters;
    ARRAY(struct program_slot) slots;
    ARRAY(uint32_t) slots_by_program; /* stale unless that slot agrees */
    uint32_t opaque_count;
    struct rect area; /* of the screen, around all the clusters */
};

/* Room for the worst tile that a pass can give; the pages that are not needed stay untouched. */
int worklist_reserve(struct worklist *list, const struct pass *pass);
void worklist_finish(struct worklist *list);

/* Of the clusters that touch an area, which is a tile or a band of one. */
void worklist_build(struct worklist *list, const struct pass *pass, struct rect area);
/* Moves glass that refracts from the opaque clusters to the layered ones. */
void worklist_layer_glass(struct worklist *list, const struct pass *pass);
/* Starts the numbering again, to rasterize the layered clusters a second time. Opaque ones have
 * programs of their own, so their numbers stay as they are. */
void worklist_renumber(struct worklist *list);

struct id_range {
    int32_t first, count;
};

static inline uint32_t worklist_slot_of(const struct worklist *list, int32_t id)
{
    return list->clusters.items[id >> PRIMITIVE_BITS].slot;
}

/* All the ids that have the same program as this one. */
static inline struct id_range worklist_program_ids(const struct worklist *list, int32_t id)
{
    const struct program_slot *slot = &list->slots.items[worklist_slot_of(list, id)];
    return (struct id_range){ (int32_t)slot->first_cluster << PRIMITIVE_BITS,
                              (int32_t)slot->cluster_count << PRIMITIVE_BITS };
}

/* Returns the id of the cluster's first primitive. */
static inline int32_t worklist_number(struct worklist *list, const struct pass *pass,
                                      const struct binned_cluster *binned)
{
    const uint32_t slot = list->slots_by_program.items[binned->program];
    const uint32_t number = list->slots.items[slot].next_cluster++;
    list->clusters.items[number] = (struct tile_cluster){
        { binned->cluster }, { binned->vertices }, &pass->instances.items[binned->draw], slot
    };
    return (int32_t)(number << PRIMITIVE_BITS);
}
