/* Each edge is listed at the lower-numbered of its two places, in a chain that runs through the
 * very array that will hold the twins. The edges of one chain are then paired by their far ends.
 * Threads may add to a chain in any order, since only exactly two edges make a pair. */
#include "geometry/topology.h"

#include <errno.h>
#include <stdatomic.h>

#include "base/array.h"
#include "geometry/ranges.h"
#include "geometry/vertices.h"

enum { SHORT_CHAIN = 24 };

struct pairing {
    struct topology *topology;
    atomic_uint *heads; /* for each place, its latest edge + 1 */
    atomic_bool failed;
};

struct chained_edge {
    uint32_t far, edge;
};

static void chain_edges(void *data, uint32_t first, uint32_t end)
{
    const struct pairing *pairing = data;
    const struct topology topology = *pairing->topology;
    for (uint32_t at = 3 * first; at < 3 * end; at += 3) {
        const uint32_t places[3] = { topology_place(&topology, at),
                                     topology_place(&topology, at + 1),
                                     topology_place(&topology, at + 2) };
        const bool collapsed =
            places[0] == places[1] || places[1] == places[2] || places[2] == places[0];
        for (uint32_t i = 0; i < 3; i++) {
            atomic_uint *head = &pairing->heads[MIN(places[i], places[(i + 1) % 3])];
            /* An empty chain's 0 becomes TWIN_NONE. */
            topology.twins[at + i] =
                collapsed ? TWIN_COLLAPSED
                          : atomic_exchange_explicit(head, at + i + 1, memory_order_relaxed) - 1;
        }
    }
}

static int compare_far_ends(const void *first, const void *second)
{
    const struct chained_edge *a = first, *b = second;
    return (a->far > b->far) - (a->far < b->far);
}

/* Equal far ends must lie within `reach` of one another, where there are just two. */
static void pair_edges(uint32_t *twins, const struct chained_edge *edges, size_t count,
                       size_t reach)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t alike = 0, others = edges[i].edge;
        for (size_t k = i - MIN(i, reach); k < MIN(i + reach + 1, count); k++) {
            const uint32_t same = edges[k].far == edges[i].far;
            alike += same;
            others ^= edges[k].edge & -same;
        }
        twins[edges[i].edge] = alike == 2 ? others : TWIN_NONE;
    }
}

static void pair_chains(void *data, uint32_t first, uint32_t end)
{
    struct pairing *pairing = data;
    const struct topology topology = *pairing->topology;
    ARRAY(struct chained_edge) chain = { 0 };
    for (uint32_t place = first; place < end; place++) {
        size_t count = 0;
        uint32_t edge = atomic_load_explicit(&pairing->heads[place], memory_order_relaxed) - 1;
        for (; edge != TWIN_NONE; edge = topology.twins[edge]) {
            if (count == chain.capacity && !ARRAY_RESERVE(&chain, count + SHORT_CHAIN)) {
                pairing->failed = true;
                break;
            }
            const uint32_t ends =
                topology_place(&topology, edge) ^ topology_place(&topology, corner_next(edge));
            chain.items[count++] = (struct chained_edge){ ends ^ place, edge };
        }
        if (count > SHORT_CHAIN)
            qsort(chain.items, count, sizeof *chain.items, compare_far_ends);
        pair_edges(topology.twins, chain.items, count, count > SHORT_CHAIN ? 2 : SHORT_CHAIN);
    }
    free(chain.items);
}

static int find_twins(struct topology *topology, const struct mesh *mesh, struct pool *pool)
{
    topology->twins = allocate_zeroed(mesh->index_count, sizeof *topology->twins);
    struct pairing pairing = { topology, allocate_zeroed(mesh->vertex_count, sizeof(atomic_uint)) };
    const bool allocated = topology->twins && pairing.heads;
    if (allocated) {
        ranges_run(pool, chain_edges, &pairing, mesh->index_count / 3);
        ranges_run(pool, pair_chains, &pairing, mesh->vertex_count);
    }
    free(pairing.heads);
    if (allocated && !pairing.failed)
        return 0;
    topology_finish(topology);
    return -ENOMEM;
}

int topology_init(struct topology *topology, const struct mesh *mesh, struct pool *pool)
{
    *topology = (struct topology){ mesh->indices, mesh_find_places(mesh, pool) };
    return topology->places ? find_twins(topology, mesh, pool) : -ENOMEM;
}

int topology_init_welded(struct topology *topology, const struct mesh *mesh, struct pool *pool)
{
    if (mesh_attributes(mesh) || mesh_deforms(mesh))
        return topology_init(topology, mesh, pool);
    *topology = (struct topology){ mesh->indices };
    return find_twins(topology, mesh, pool);
}

void topology_finish(struct topology *topology)
{
    free(topology->places);
    free(topology->twins);
    *topology = (struct topology){ 0 };
}
