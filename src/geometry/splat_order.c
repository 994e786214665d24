#include "geometry/splat_order.h"

#include "base/array.h"
#include "base/hash.h"
#include "geometry/splat_cloud.h"

enum { SAMPLES = 64, TASK_SPAN = 1 << 13 };

/* How far apart splats count as being, for each unit between their standard deviations. */
static const float SIZE_WEIGHT = 3;

struct splat_place {
    float axes[4];
    uint32_t index;
};

struct order_round {
    struct splat_place *places;
    uint32_t count, span;
};

static int widest_axis(const struct splat_place *places, uint32_t count)
{
    const uint32_t step = DIVIDE_UP(count, SAMPLES), samples = DIVIDE_UP(count, step);
    float sums[4] = { 0 }, squares[4] = { 0 };
    for (uint32_t i = 0; i < count; i += step)
        for (int axis = 0; axis < 4; axis++) {
            const float offset = places[i].axes[axis] - places->axes[axis];
            sums[axis] += offset;
            squares[axis] += offset * offset;
        }
    int widest = 0;
    for (int axis = 0; axis < 4; axis++) {
        squares[axis] -= sums[axis] * sums[axis] / (float)samples;
        widest = squares[axis] > squares[widest] ? axis : widest;
    }
    return widest;
}

/* Lomuto's partition, which swaps always so that it never branches. */
static uint32_t move_below(struct splat_place *places, uint32_t count, int axis, float limit)
{
    uint32_t below = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct splat_place place = places[i];
        places[i] = places[below];
        places[below] = place;
        below += place.axes[axis] < limit;
    }
    return below;
}

/* Brings the lowest `wanted` along an axis to the front. */
static void select_lowest(struct splat_place *places, uint32_t count, int axis, uint32_t wanted)
{
    while (wanted > 0 && wanted < count) {
        const float pivot = places[(hash_word(count, wanted) >> 32) * count >> 32].axes[axis];
        uint32_t below = move_below(places, count, axis, pivot);
        if (below == 0) { /* the pivot is the least, and perhaps many are equal to it */
            below = move_below(places, count, axis, nextafterf(pivot, INFINITY));
            if (below == 0 || below >= wanted)
                return;
        }
        if (below > wanted) {
            count = below;
        } else {
            places += below;
            count -= below;
            wanted -= below;
        }
    }
}

static void halve(struct splat_place *places, uint32_t count, uint32_t span)
{
    if (count > span / 2)
        select_lowest(places, count, widest_axis(places, count), span / 2);
}

/* The last round goes all the way down, while a cell is in the cache. */
static void halve_cell(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct order_round *round = data;
    struct splat_place *places = round->places + (size_t)index * round->span;
    const uint32_t count = MIN(round->count - index * round->span, round->span);
    halve(places, count, round->span);
    for (uint32_t span = round->span / 2; round->span == TASK_SPAN && span > SPLAT_BRANCHES;
         span /= 2)
        for (uint32_t first = 0; first < count; first += span)
            halve(places + first, MIN(count - first, span), span);
}

uint32_t *splat_order(const struct mesh *mesh, struct pool *pool)
{
    struct order_round round = { allocate_uncleared(mesh->vertex_count, sizeof *round.places),
                                 mesh->vertex_count, TASK_SPAN };
    if (!round.places)
        return NULL;
    for (uint32_t i = 0; i < round.count; i++) {
        const float *at = mesh->positions[i], *scale = mesh->splats[i].scale;
        const float size = MAX(MAX(scale[0], scale[1]), scale[2]);
        round.places[i] = (struct splat_place){ { at[0], at[1], at[2], SIZE_WEIGHT * size }, i };
    }
    while (round.span < round.count)
        round.span *= 2;
    for (; round.span >= TASK_SPAN; round.span /= 2)
        pool_run(pool, halve_cell, &round, DIVIDE_UP(round.count, round.span));
    uint32_t *order = allocate_uncleared(round.count, sizeof *order);
    for (uint32_t i = 0; order && i < round.count; i++)
        order[i] = round.places[i].index;
    free(round.places);
    return order;
}
