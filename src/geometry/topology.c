/* Each edge is listed at the lower-numbered of its two places, in a chain that runs through the
 * very array that will hold the twins. The edges of one chain are then paired by their far ends. */
#include "geometry/topology.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/macros.h"
#include "geometry/vertices.h"

/* What is known of the edges between the place in hand and one other. */
struct meeting {
    uint32_t stamp; /* the place in hand + 1; anything else is stale */
    uint32_t first; /* the first such edge, or TWIN_NONE once there have been three */
};

static void chain_edges(struct topology *topology, uint32_t corner_count, uint32_t *heads)
{
    for (uint32_t first = 0; first + 2 < corner_count; first += 3) {
        const uint32_t places[3] = { topology_place(topology, first),
                                     topology_place(topology, first + 1),
                                     topology_place(topology, first + 2) };
        const bool collapsed =
            places[0] == places[1] || places[1] == places[2] || places[2] == places[0];
        for (uint32_t i = 0; i < 3; i++) {
            uint32_t *head = &heads[MIN(places[i], places[(i + 1) % 3])];
            topology->twins[first + i] = collapsed ? TWIN_COLLAPSED : *head;
            if (!collapsed)
                *head = first + i;
        }
    }
}

static void pair_chain(struct topology *topology, uint32_t place, uint32_t edge,
                       struct meeting *meetings)
{
    uint32_t *twins = topology->twins;
    for (uint32_t next; edge != TWIN_NONE; edge = next) {
        next = twins[edge];
        twins[edge] = TWIN_NONE;
        const uint32_t far =
            topology_place(topology, edge) ^ topology_place(topology, corner_next(edge)) ^ place;
        struct meeting *meeting = &meetings[far];
        const uint32_t first = meeting->first;
        if (meeting->stamp != place + 1) {
            *meeting = (struct meeting){ place + 1, edge };
        } else if (first != TWIN_NONE && twins[first] == TWIN_NONE) {
            twins[first] = edge;
            twins[edge] = first;
        } else if (first != TWIN_NONE) {
            twins[twins[first]] = TWIN_NONE;
            twins[first] = meeting->first = TWIN_NONE;
        }
    }
}

int topology_init(struct topology *topology, const struct mesh *mesh)
{
    *topology = (struct topology){
        .indices = mesh->indices,
        .places = mesh_find_places(mesh),
        .twins = allocate_zeroed(mesh->index_count, sizeof *topology->twins),
    };
    uint32_t *heads = allocate_zeroed(mesh->vertex_count, sizeof *heads);
    struct meeting *meetings = allocate_zeroed(mesh->vertex_count, sizeof *meetings);
    const bool allocated = topology->places && topology->twins && heads && meetings;
    if (allocated) {
        memset(heads, 0xff, mesh->vertex_count * sizeof *heads);
        chain_edges(topology, mesh->index_count, heads);
        for (uint32_t place = 0; place < mesh->vertex_count; place++)
            pair_chain(topology, place, heads[place], meetings);
    } else {
        topology_finish(topology);
    }
    free(meetings);
    free(heads);
    return allocated ? 0 : -ENOMEM;
}

void topology_finish(struct topology *topology)
{
    free(topology->places);
    free(topology->twins);
    *topology = (struct topology){ 0 };
}
