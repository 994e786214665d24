/* Which triangles meet, judged by position alone. A corner is a place in mesh.indices, and also
 * names the edge that runs from it to the next corner of its triangle. */
#pragma once

#include "geometry/mesh.h"

#define TWIN_NONE UINT32_MAX            /* an open edge, or one that three triangles share */
#define TWIN_COLLAPSED (UINT32_MAX - 1) /* two corners of the triangle coincide */

struct topology {
    const uint32_t *indices;
    uint32_t *places; /* for each vertex, the first at its position; NULL if each is alone there */
    uint32_t *twins;  /* for each corner, the same edge in the neighbouring triangle */
};

/* After a failure there is nothing to finish. */
int topology_init(struct topology *topology, const struct mesh *mesh, struct pool *pool);
/* The same, and sooner, for a mesh that has just been welded. */
int topology_init_welded(struct topology *topology, const struct mesh *mesh, struct pool *pool);
void topology_finish(struct topology *topology);

static inline uint32_t corner_next(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline uint32_t corner_previous(uint32_t corner)
{
    return corner % 3 == 0 ? corner + 2 : corner - 1;
}

static inline uint32_t topology_place(const struct topology *topology, uint32_t corner)
{
    const uint32_t vertex = topology->indices[corner];
    return topology->places ? topology->places[vertex] : vertex;
}

static inline bool topology_has_twin(const struct topology *topology, uint32_t corner)
{
    return topology->twins[corner] < TWIN_COLLAPSED;
}

/* Whether an edge's two triangles are wound alike: they then run along it in opposite ways. */
static inline bool topology_twins_agree(const struct topology *topology, uint32_t corner)
{
    return topology_place(topology, corner) != topology_place(topology, topology->twins[corner]);
}
