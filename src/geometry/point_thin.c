/* A cube's point lies at the mean of those that it stands for, so the result is more even than the
 * scan and closes with smaller squares. It has their mean colour, in linear light. The normal is
 * that of the first: the two sides of a sheet would cancel. */
#include "geometry/point_thin.h"

#include <errno.h>

#include "base/array.h"
#include "base/hash.h"
#include "geometry/float3.h"

typedef float color_sum __attribute__((vector_size(16)));

struct lattice_cube {
    float3 offsets; /* from the first point */
    color_sum colors;
    uint64_t key;
    const struct loose_point *first;
    float count;
};

struct cube_table {
    struct lattice_cube *cubes; /* in the order in which they were met */
    uint32_t *slots;            /* a cube's number + 1 */
    uint32_t count, most, slot_count;
};

static uint64_t key_of(const float position[3], double per_side)
{
    uint64_t key = 0;
    for (int axis = 0; axis < 3; axis++) {
        /* The sum has no bits left for a fraction, and cannot overflow as an integer would. */
        const double rounded = position[axis] * per_side + 0x1.8p52;
        key = hash_bytes(key, &rounded, sizeof rounded);
    }
    return key;
}

/* NULL if the table is full. */
static struct lattice_cube *find_cube(struct cube_table *table, const struct loose_point *point,
                                      double per_side)
{
    const uint64_t key = key_of(point->position, per_side);
    uint32_t slot = (uint32_t)((key >> 32) * table->slot_count >> 32);
    for (; table->slots[slot]; slot = slot + 1 < table->slot_count ? slot + 1 : 0)
        if (table->cubes[table->slots[slot] - 1].key == key)
            return &table->cubes[table->slots[slot] - 1];
    if (table->count == table->most)
        return NULL;
    table->cubes[table->count] = (struct lattice_cube){ .key = key, .first = point };
    table->slots[slot] = ++table->count;
    return &table->cubes[table->count - 1];
}

static bool fill_table(struct cube_table *table, const struct loose_point *points, uint32_t count,
                       float side)
{
    const double per_side = 1.0 / side;
    table->count = 0;
    memset(table->slots, 0, table->slot_count * sizeof *table->slots);
    for (const struct loose_point *point = points; point < points + count; point++) {
        struct lattice_cube *cube = find_cube(table, point, per_side);
        if (!cube)
            return false;
        const uint32_t color = point->color;
        const color_sum roots = { (float)(color & 255), (float)(color >> 8 & 255),
                                  (float)(color >> 16 & 255), (float)(color >> 24) };
        cube->offsets += float3_load(point->position) - float3_load(cube->first->position);
        cube->colors += roots * roots;
        cube->count++;
    }
    return true;
}

static struct loose_point mean_point(const struct lattice_cube *cube)
{
    struct loose_point mean = { .normal = cube->first->normal };
    float3_store(float3_load(cube->first->position) + cube->offsets / cube->count, mean.position);
    for (int i = 0; i < 4; i++)
        mean.color |= (uint32_t)lrintf(sqrtf(cube->colors[i] / cube->count)) << 8 * i;
    return mean;
}

int points_thin(struct thinned_points *thinned, const struct loose_point *points, uint32_t count,
                float least_side, uint32_t most)
{
    most = CLAMP(count * 3 / 8, FEWEST_THINNED, most);
    struct cube_table table = { .cubes = allocate_uncleared(most, sizeof *table.cubes),
                                .slots = calloc(4 * (size_t)most, sizeof *table.slots),
                                .most = most,
                                .slot_count = 4 * most };
    *thinned = (struct thinned_points){ .side = MAX(least_side, 1e-30f) };
    if (table.cubes && table.slots) {
        /* The first guess is mostly near, but clumps can make it wrong by any factor. */
        for (float factor = 1.2f; !fill_table(&table, points, count, thinned->side);) {
            thinned->side *= factor;
            factor = MIN(factor * 1.1f, 4);
        }
        thinned->points = allocate_uncleared(table.count, sizeof *thinned->points);
    }
    for (; thinned->points && thinned->count < table.count; thinned->count++)
        thinned->points[thinned->count] = mean_point(&table.cubes[thinned->count]);
    free(table.cubes);
    free(table.slots);
    return thinned->points ? 0 : -ENOMEM;
}
