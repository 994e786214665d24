/* A surface that is known only by which of its triangles touch. Triangle t has the corners 3t,
 * 3t + 1 and 3t + 2. As the format has it, an edge goes by the number of the corner that faces it,
 * and runs from the next corner to the previous one. A vertex is a fan: the corners that are
 * reached from one another by turning across shared edges. */
#pragma once

#include "geometry/topology.h"

#define NOWHERE UINT32_MAX

struct shell {
    uint32_t corner_count, vertex_count;
    uint32_t *twins;    /* for each edge, the same edge in the neighbouring triangle, or NOWHERE */
    uint32_t *vertices; /* for each corner */
    uint32_t *starts;   /* for each vertex, a corner: the leftmost, unless the fan is closed */
};

/* The neighbouring corner of the same fan, or NOWHERE. */
static inline uint32_t shell_turn_left(const struct shell *shell, uint32_t corner)
{
    const uint32_t twin = shell->twins[corner_next(corner)];
    return twin == NOWHERE ? NOWHERE : corner_next(twin);
}

static inline uint32_t shell_turn_right(const struct shell *shell, uint32_t corner)
{
    const uint32_t twin = shell->twins[corner_previous(corner)];
    return twin == NOWHERE ? NOWHERE : corner_previous(twin);
}

/* The same, but NOWHERE too on coming round to `start`. */
static inline uint32_t shell_sweep(const struct shell *shell, uint32_t corner, uint32_t start)
{
    const uint32_t next = shell_turn_right(shell, corner);
    return next == start ? NOWHERE : next;
}

static inline bool shell_is_closed(const struct shell *shell, uint32_t vertex)
{
    return shell->twins[corner_next(shell->starts[vertex])] != NOWHERE;
}

/* Visits a whole fan from any of its corners: leftwards, then rightwards if that met a border. */
struct fan_walk {
    uint32_t start, corner; /* the second is NOWHERE at the end */
    bool is_going_right;
};

void fan_walk_advance(struct fan_walk *walk, const struct shell *shell);

/* Makes the next vertex of the fan from `start` rightwards. `starts` must have room. */
void shell_add_vertex(struct shell *shell, uint32_t start);
/* Works out the vertices from the twins. */
void shell_find_vertices(struct shell *shell);
void shell_finish(struct shell *shell);
