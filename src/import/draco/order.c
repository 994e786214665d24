#include "import/draco/order.h"

#include "import/memory.h"

/* Of a triangle that waits, by what is known of its far vertex. */
enum urgency { VERTEX_MET, VERTEX_SEEN_BEFORE, VERTEX_NEW, URGENCY_COUNT };

struct walker {
    struct order *order;
    enum walk walk;
    bool *is_entered;                       /* for each triangle */
    bool *is_seen;                          /* for each vertex, from across an edge */
    ARRAY(uint32_t) waiting[URGENCY_COUNT]; /* stacks of edges by which to enter */
};

/* Says whether the vertex is met for the first time. */
static bool meet(struct order *order, uint32_t corner)
{
    uint32_t *rank = &order->ranks[order->shell->vertices[corner]];
    if (*rank != NOWHERE)
        return false;
    *rank = order->count;
    order->corners[order->count++] = corner;
    return true;
}

static void look_across(struct walker *walker, uint32_t edge)
{
    const struct shell *shell = walker->order->shell;
    const uint32_t twin = shell->twins[edge];
    if (twin == NOWHERE || walker->is_entered[twin / 3])
        return;
    enum urgency urgency = VERTEX_MET;
    if (walker->walk == WALK_BEST_KNOWN_FIRST && order_rank_at(walker->order, twin) == NOWHERE) {
        bool *is_seen = &walker->is_seen[shell->vertices[twin]];
        urgency = *is_seen ? VERTEX_SEEN_BEFORE : VERTEX_NEW;
        *is_seen = true;
    }
    PUSH(&walker->waiting[urgency], twin);
}

static uint32_t next_entrance(struct walker *walker)
{
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        while (walker->waiting[urgency].count > 0) {
            const uint32_t edge = walker->waiting[urgency].items[--walker->waiting[urgency].count];
            if (!walker->is_entered[edge / 3])
                return edge;
        }
    return NOWHERE;
}

static void walk_piece(struct walker *walker, uint32_t first)
{
    const struct shell *shell = walker->order->shell;
    meet(walker->order, corner_next(first));
    meet(walker->order, corner_previous(first));
    for (uint32_t corner = first; corner != NOWHERE; corner = next_entrance(walker)) {
        walker->is_entered[corner / 3] = true;
        /* Going round a new vertex that is surrounded leads to the other side anyway. */
        const bool goes_round = meet(walker->order, corner) && walker->walk == WALK_DEPTH_FIRST &&
                                shell_is_closed(shell, shell->vertices[corner]);
        if (!goes_round)
            look_across(walker, corner_previous(corner));
        look_across(walker, corner_next(corner));
    }
}

void order_init(struct order *order, const struct shell *shell, enum walk walk)
{
    *order = (struct order){ .shell = shell,
                             .corners = NEW(uint32_t, shell->vertex_count),
                             .ranks = NEW(uint32_t, shell->vertex_count) };
    memset(order->ranks, 0xff, shell->vertex_count * sizeof *order->ranks);
    struct walker walker = { order, walk, NEW(bool, shell->corner_count / 3),
                             NEW(bool, shell->vertex_count) };
    for (uint32_t corner = 0; corner < shell->corner_count; corner += 3)
        if (!walker.is_entered[corner / 3])
            walk_piece(&walker, corner);
    free(walker.is_entered);
    free(walker.is_seen);
    for (int urgency = 0; urgency < URGENCY_COUNT; urgency++)
        ARRAY_FINISH(&walker.waiting[urgency]);
}

void order_finish(struct order *order)
{
    free(order->corners);
    free(order->ranks);
}
