/* A line sweeps upwards, and stops wherever edges begin, end or cross. Between stops the edges keep
 * their order, so counting along them pairs each one that leads inside with the one that leads out.
 * A trapezoid lasts for as long as its pair does. */
#include "geometry/trapezoids.h"

#include <errno.h>
#include <math.h>

#include "base/macros.h"

/* Edges are ordered this far above a stop, where those that meet at it have parted. */
static const double LOOK_AHEAD = 1e-6;

struct swept_edge {
    double bottom, top, x, slope; /* x at its bottom, and its growth with y */
    int winding;                  /* what crossing it rightwards adds */
    double order;
    const struct swept_edge *partner; /* the right side of its trapezoid, or NULL */
    double paired_at;
};

void trapezoids_finish(struct trapezoids *trapezoids)
{
    ARRAY_FINISH(&trapezoids->found);
    ARRAY_FINISH(&trapezoids->edges);
    ARRAY_FINISH(&trapezoids->active);
}

static double x_at(const struct swept_edge *edge, double y)
{
    return edge->x + edge->slope * (y - edge->bottom);
}

static int compare_bottoms(const void *a, const void *b)
{
    const struct swept_edge *first = a, *second = b;
    return (first->bottom > second->bottom) - (first->bottom < second->bottom);
}

static void list_edges(struct trapezoids *sweep, const struct outline_edge *edges, size_t count)
{
    for (const struct outline_edge *edge = edges; edge < edges + count; edge++) {
        const bool falls = edge->to[1] < edge->from[1];
        const float *low = falls ? edge->to : edge->from, *high = falls ? edge->from : edge->to;
        if (low[1] < high[1])
            sweep->edges.items[sweep->edges.count++] = (struct swept_edge){
                .bottom = low[1],
                .top = high[1],
                .x = low[0],
                .slope = ((double)high[0] - low[0]) / ((double)high[1] - low[1]),
                .winding = falls ? 1 : -1,
            };
    }
    qsort(sweep->edges.items, sweep->edges.count, sizeof *sweep->edges.items, compare_bottoms);
}

/* Ends the trapezoid that an edge is the left side of, if its partner changes. */
static void pair(struct trapezoids *sweep, struct swept_edge *edge,
                 const struct swept_edge *partner, double y)
{
    if (edge->partner == partner)
        return;
    const double since = edge->paired_at;
    if (edge->partner)
        sweep->found.items[sweep->found.count++] = (struct trapezoid){
            { (float)since, (float)y },
            { (float)x_at(edge, since), (float)x_at(edge, y) },
            { (float)x_at(edge->partner, since), (float)x_at(edge->partner, y) },
        };
    edge->partner = partner;
    edge->paired_at = y;
}

/* Drops the edges that end at this height, and returns where the next does. */
static double retire_edges(struct trapezoids *sweep, double y)
{
    double next = INFINITY;
    size_t kept = 0;
    for (size_t i = 0; i < sweep->active.count; i++) {
        struct swept_edge *edge = sweep->active.items[i];
        if (edge->top > y) {
            sweep->active.items[kept++] = edge;
            next = MIN(next, edge->top);
        } else {
            pair(sweep, edge, NULL, y);
        }
    }
    sweep->active.count = kept;
    return next;
}

/* By insertion, since few are out of place. Returns where the first two cross above that height. */
static double order_edges(struct trapezoids *sweep, double y)
{
    struct swept_edge **active = sweep->active.items;
    for (size_t i = 0; i < sweep->active.count; i++) {
        struct swept_edge *edge = active[i];
        edge->order = x_at(edge, y);
        size_t place = i;
        for (; place > 0 && active[place - 1]->order > edge->order; place--)
            active[place] = active[place - 1];
        active[place] = edge;
    }
    double rise = INFINITY;
    for (size_t i = 1; i < sweep->active.count; i++) {
        const double gap = active[i]->order - active[i - 1]->order;
        const double closing = active[i - 1]->slope - active[i]->slope;
        if (closing > 0 && gap < rise * closing)
            rise = gap / closing;
    }
    return y + rise;
}

static void pair_edges(struct trapezoids *sweep, double y)
{
    struct swept_edge *left = NULL;
    int winding = 0;
    for (size_t i = 0; i < sweep->active.count; i++) {
        struct swept_edge *edge = sweep->active.items[i];
        winding += edge->winding;
        if (!left && winding > 0) {
            left = edge;
            continue;
        }
        pair(sweep, edge, NULL, y);
        if (left && winding <= 0) {
            pair(sweep, left, edge, y);
            left = NULL;
        }
    }
}

int trapezoids_find(struct trapezoids *trapezoids, const struct outline_edge *edges, size_t count)
{
    trapezoids->found.count = trapezoids->edges.count = trapezoids->active.count = 0;
    if (count == 0)
        return 0;
    if (!ARRAY_RESERVE(&trapezoids->edges, count) || !ARRAY_RESERVE(&trapezoids->active, count))
        return -ENOMEM;
    list_edges(trapezoids, edges, count);
    struct swept_edge *coming = trapezoids->edges.items, *end = coming + trapezoids->edges.count;
    for (double y = coming < end ? coming->bottom : INFINITY; y < INFINITY;) {
        if (!ARRAY_RESERVE(&trapezoids->found, trapezoids->found.count + trapezoids->active.count))
            return -ENOMEM;
        for (; coming < end && coming->bottom <= y; coming++)
            trapezoids->active.items[trapezoids->active.count++] = coming;
        const double stop =
            fmin(retire_edges(trapezoids, y), coming < end ? coming->bottom : INFINITY);
        const double crossing = order_edges(trapezoids, fmin(y + LOOK_AHEAD, (y + stop) / 2));
        pair_edges(trapezoids, y);
        y = fmin(stop, fmax(crossing, y + LOOK_AHEAD));
    }
    return 0;
}
