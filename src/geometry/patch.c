/* Bicubic patches. The two bases differ only in their weights, and in how many control points lie
 * between one patch and the next. */
#include <errno.h>

#include "base/macros.h"
#include "geometry/builder.h"
#include "geometry/shapes.h"

/* Each row gives one control point's weight from (1, t, t^2, t^3). */
static const struct basis {
    uint32_t step;
    double weights[4][4];
} bases[] = {
    [PATCH_BEZIER] = { 3, { { 1, -3, 3, -1 }, { 0, 3, -6, 3 }, { 0, 0, 3, -3 }, { 0, 0, 0, 1 } } },
    [PATCH_B_SPLINE] = { 1,
                         { { 1.0 / 6, -0.5, 0.5, -1.0 / 6 },
                           { 4.0 / 6, 0, -1, 0.5 },
                           { 1.0 / 6, 0.5, 0.5, -0.5 },
                           { 0, 0, 0, 1.0 / 6 } } },
};

struct bicubic_patch {
    const struct patch_net *net;
    uint32_t index[2], count[2]; /* across and down */
};

struct weights {
    double value[4], slope[4];
};

static struct weights find_weights(const struct basis *basis, double t)
{
    struct weights weights;
    for (int i = 0; i < 4; i++) {
        const double *c = basis->weights[i];
        weights.value[i] = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
        weights.slope[i] = c[1] + t * (2 * c[2] + 3 * t * c[3]);
    }
    return weights;
}

static struct vec3 blend(const struct bicubic_patch *patch, const double across[4],
                         const double down[4])
{
    const struct patch_net *net = patch->net;
    const size_t first = (size_t)patch->index[1] * net->columns + patch->index[0];
    const struct vec3 *points = &net->points[first * bases[net->basis].step];
    struct vec3 sum = { 0 };
    for (int row = 0; row < 4; row++, points += net->columns)
        for (int column = 0; column < 4; column++)
            sum = vec3_add(sum, vec3_scale(points[column], across[column] * down[row]));
    return sum;
}

static struct shape_vertex patch_vertex(const struct grid *grid, uint32_t column, uint32_t row)
{
    const struct bicubic_patch *patch = grid->data;
    const struct basis *basis = &bases[patch->net->basis];
    const double s = (double)column / grid->columns, t = (double)row / grid->rows;
    const struct weights across = find_weights(basis, s), down = find_weights(basis, t);
    /* The normal is taken a hair inside: a side drawn together to a point has none of its own. */
    const double hair = 1e-5;
    const struct weights near_across = find_weights(basis, CLAMP(s, hair, 1 - hair));
    const struct weights near_down = find_weights(basis, CLAMP(t, hair, 1 - hair));
    return (struct shape_vertex){
        blend(patch, across.value, down.value),
        vec3_cross(blend(patch, near_across.value, near_down.slope),
                   blend(patch, near_across.slope, near_down.value)),
        (patch->index[0] + s) / patch->count[0],
        (patch->index[1] + t) / patch->count[1],
    };
}

int shape_patch(struct mesh *mesh, const struct patch_net *net, uint32_t divisions)
{
    const uint32_t step = bases[net->basis].step;
    *mesh = (struct mesh){ .primitive = PRIMITIVE_TRIANGLES };
    if (net->rows < 4 || net->columns < 4 || (net->rows - 4) % step || (net->columns - 4) % step)
        return -EINVAL;
    struct bicubic_patch patch = {
        .net = net, .count = { (net->columns - 4) / step + 1, (net->rows - 4) / step + 1 }
    };
    const struct grid grid = { MAX(divisions, 1), MAX(divisions, 1), patch_vertex, &patch };
    struct builder builder = { 0 };
    for (patch.index[1] = 0; patch.index[1] < patch.count[1]; patch.index[1]++)
        for (patch.index[0] = 0; patch.index[0] < patch.count[0]; patch.index[0]++)
            builder_add_grid(&builder, &grid);
    return builder_finish(&builder, mesh);
}
