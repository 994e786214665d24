/* Each round halves every cell that is too large, across its longest side. The side and the median
 * are judged from a sample, so a round is one pass over the points, whatever their order. */
#include "geometry/kdtree.h"

#include <errno.h>

#include "base/hash.h"
#include "geometry/partition.h"
#include "geometry/ranges.h"

enum { SAMPLES = 63, LEAST_SHARE = 16, LOOK_AHEAD = 48 };

struct kd_round {
    const struct kd_tree *tree;
    struct kd_cell *halves; /* two for each cell; the second may be empty */
    uint32_t most;
};

struct kd_plane {
    int axis;
    float offset;
};

struct kd_centers {
    struct kd_point *points;
    const struct mesh *mesh;
    float rows[3][3];
};

static void find_centers(void *data, uint32_t first, uint32_t end)
{
    const struct kd_centers job = *(const struct kd_centers *)data;
    float(*positions)[3] = job.mesh->positions;
    for (uint32_t i = first; i < end; i++) {
        const uint32_t *corners = &job.mesh->indices[3 * (size_t)i];
        for (int k = 0; k < 3 && end - i > LOOK_AHEAD / 3; k++)
            __builtin_prefetch(positions[corners[LOOK_AHEAD + k]]);
        float sum[3];
        for (int k = 0; k < 3; k++)
            sum[k] = positions[corners[0]][k] + positions[corners[1]][k] + positions[corners[2]][k];
        for (int k = 0; k < 3; k++)
            job.points[i].position[k] =
                job.rows[k][0] * sum[0] + job.rows[k][1] * sum[1] + job.rows[k][2] * sum[2];
        job.points[i].id = i;
    }
}

int kd_tree_init_triangles(struct kd_tree *tree, const struct mesh *mesh,
                           const struct affine *rotation, struct pool *pool)
{
    const uint32_t count = mesh->index_count / 3;
    *tree = (struct kd_tree){ .points = allocate_uncleared(count, sizeof *tree->points) };
    if (!tree->points)
        return -ENOMEM;
    struct kd_centers job = { .points = tree->points, .mesh = mesh };
    for (int i = 0; i < 9; i++)
        job.rows[i / 3][i % 3] = (float)(rotation->m[i / 3][i % 3] / 3);
    ranges_run(pool, find_centers, &job, count);
    return 0;
}

/* The axis is that of the greatest variance, which a stray point sways less than it does a box. */
static struct kd_plane choose_plane(const struct kd_point *points, uint32_t count)
{
    const float *samples[SAMPLES];
    for (uint32_t i = 0; i < SAMPLES; i++)
        samples[i] = points[(hash_word(hash_word(count, i), 0) >> 32) * count >> 32].position;
    int axis = 0;
    double widest = 0;
    for (int k = 0; k < 3; k++) {
        double sum = 0, squares = 0;
        for (int i = 0; i < SAMPLES; i++) {
            const double offset = (double)samples[i][k] - samples[0][k];
            sum += offset;
            squares += offset * offset;
        }
        const double spread = squares - sum * sum / SAMPLES;
        axis = spread > widest ? k : axis;
        widest = MAX(spread, widest);
    }
    float sorted[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        int at = i;
        for (; at > 0 && sorted[at - 1] > samples[i][axis]; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = samples[i][axis];
    }
    return (struct kd_plane){ axis, sorted[SAMPLES / 2] };
}

static uint32_t move_below(struct kd_point *points, uint32_t count, struct kd_plane plane)
{
    return PARTITION(points, count, plane.axis, plane.offset);
}

static void halve_cell(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    const struct kd_round *round = data;
    const struct kd_cell cell = round->tree->cells.items[index];
    struct kd_point *points = &round->tree->points[cell.first];
    uint32_t below = cell.count;
    if (cell.count > round->most) {
        struct kd_plane plane = choose_plane(points, cell.count);
        below = move_below(points, cell.count, plane);
        if (below <= cell.count / LEAST_SHARE) { /* the plane may be a wall, with more beyond it */
            plane.offset = nextafterf(plane.offset, INFINITY);
            below = move_below(points, cell.count, plane);
        }
        /* Most points lie in the plane itself: any cut will do, so long as the rounds end. */
        if (MIN(below, cell.count - below) <= cell.count / LEAST_SHARE)
            below = cell.count / 2;
    }
    round->halves[2 * (size_t)index] = (struct kd_cell){ cell.first, below };
    round->halves[2 * (size_t)index + 1] =
        (struct kd_cell){ cell.first + below, cell.count - below };
}

int kd_tree_split(struct kd_tree *tree, uint32_t count, uint32_t most, struct pool *pool)
{
    struct kd_cell *whole = ARRAY_APPEND(&tree->cells);
    if (!whole)
        return -ENOMEM;
    *whole = (struct kd_cell){ 0, count };
    for (uint32_t largest = count; largest > most;) {
        const size_t halves = 2 * tree->cells.count;
        struct kd_round round = { tree, calloc(halves, sizeof *round.halves), most };
        if (!round.halves || !ARRAY_RESERVE(&tree->cells, halves)) {
            free(round.halves);
            return -ENOMEM;
        }
        pool_run(pool, halve_cell, &round, (uint32_t)tree->cells.count);
        tree->cells.count = largest = 0;
        for (size_t i = 0; i < halves; i++) {
            if (round.halves[i].count)
                tree->cells.items[tree->cells.count++] = round.halves[i];
            largest = MAX(largest, round.halves[i].count);
        }
        free(round.halves);
    }
    return 0;
}

void kd_tree_finish(struct kd_tree *tree)
{
    free(tree->points);
    ARRAY_FINISH(&tree->cells);
    tree->points = NULL;
}
