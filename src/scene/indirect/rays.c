/* Rays that share an axis are points, seen along it. So they are sorted into a flat grid, and each
 * triangle is drawn over that grid and tested against the points under it: the irregular z-buffer
 * of Johnson and others. It needs no tree, and unlike a shadow map it has no bias. */
#include "scene/indirect/rays.h"

#include <errno.h>

/* Bins to a step of the lattice. A row's rays lie side by side, so rows cost more than columns. */
static const float COLUMNS_PER_STEP = 2, ROWS_PER_STEP = 0.45f;
/* Of a triangle's weights, so that no ray slips between two that share an edge. */
static const float OVERLAP = 1e-4f;

enum { NARROW_COLUMNS = 6 };

struct ray_grid {
    float rows[3][4]; /* from the lattice to bins and depth */
    int32_t sides[2];
};

/* A triangle's weights and depth, from a point's offset from its first corner. */
struct flat_facet {
    float origin[3], weights[2][2], rises[2];
    int32_t index;
};

int ray_bundle_init(struct ray_bundle *bundle, const struct field_shape *shape)
{
    const double across =
        vec3_length((struct vec3){ shape->sides[0], shape->sides[1], shape->sides[2] });
    *bundle = (struct ray_bundle){
        .groups = allocate_aligned(shape->cell_count / 4 + 1, sizeof *bundle->groups),
        .places = calloc(shape->cell_count, sizeof *bundle->places),
    };
    const size_t bins = (size_t)((across * COLUMNS_PER_STEP + 2) * (across * ROWS_PER_STEP + 2));
    return bundle->groups && bundle->places && ARRAY_RESERVE(&bundle->starts, bins + 2) ? 0
                                                                                        : -ENOMEM;
}

void ray_bundle_finish(struct ray_bundle *bundle)
{
    free(bundle->groups);
    free(bundle->places);
    ARRAY_FINISH(&bundle->starts);
}

static struct ray_grid lay_grid(const struct field_shape *shape, const float axis[3])
{
    const struct vec3 z = vec3_from_floats(axis);
    const struct vec3 x = vec3_normalize(
        vec3_cross(fabs(z.y) < 0.9 ? (struct vec3){ 0, 1, 0 } : (struct vec3){ 1, 0, 0 }, z));
    struct ray_grid grid = { 0 };
    vec3_to_floats(vec3_scale(x, COLUMNS_PER_STEP), grid.rows[0]);
    vec3_to_floats(vec3_scale(vec3_cross(z, x), ROWS_PER_STEP), grid.rows[1]);
    vec3_to_floats(z, grid.rows[2]);
    for (int i = 0; i < 2; i++) {
        float length = 0;
        for (int k = 0; k < 3; k++) {
            const float side = grid.rows[i][k] * (float)shape->sides[k];
            grid.rows[i][3] -= MIN(side, 0);
            length += fabsf(side);
        }
        grid.sides[i] = (int32_t)length + 1;
    }
    return grid;
}

static float project(const float row[4], const float position[3])
{
    return dot3(row, position) + row[3];
}

static int32_t bin_at(float coordinate, int32_t side)
{
    const int32_t bin = (int32_t)coordinate;
    return CLAMP(bin, 0, side - 1);
}

/* A counting sort, in which a place is at first a bin. Afterwards bin i has the rays from starts[i]
 * up to starts[i + 1]. */
static void sort_rays(struct ray_bundle *bundle, const struct ray_sources *sources,
                      const struct ray_grid *grid)
{
    const size_t bin_count = (size_t)grid->sides[0] * (size_t)grid->sides[1];
    uint32_t *starts = memset(bundle->starts.items, 0, (bin_count + 2) * sizeof *starts);
    for (uint32_t i = 0; i < sources->count; i++) {
        const float *position = sources->surfels[sources->chosen[i]].position;
        const int32_t column = bin_at(project(grid->rows[0], position), grid->sides[0]);
        const int32_t row = bin_at(project(grid->rows[1], position), grid->sides[1]);
        bundle->places[i] = (uint32_t)(row * grid->sides[0] + column);
        starts[bundle->places[i] + 2]++;
    }
    for (size_t i = 2; i < bin_count + 2; i++)
        starts[i] += starts[i - 1];
    for (uint32_t i = 0; i < sources->count; i++) {
        const struct surfel *surfel = &sources->surfels[sources->chosen[i]];
        const uint32_t place = starts[bundle->places[i] + 1]++, lane = place % 4;
        struct ray_group *group = &bundle->groups[place / 4];
        group->x[lane] = project(grid->rows[0], surfel->position);
        group->y[lane] = project(grid->rows[1], surfel->position);
        group->z[lane] = project(grid->rows[2], surfel->position);
        group->sense[lane] = ray_sense(surfel, grid->rows[2]);
        bundle->places[i] = place;
    }
    for (uint32_t i = 0; i <= sources->count / 4; i++) {
        bundle->groups[i].distance = all4(INFINITY);
        bundle->groups[i].facet = (int4){ NONE, NONE, NONE, NONE };
    }
}

/* Rays of other bins that share a group are tested too, which does no harm. */
static void hit_rays(struct ray_group *groups, uint32_t first, uint32_t end,
                     const struct flat_facet *flat)
{
    for (struct ray_group *group = groups + first / 4; group < groups + DIVIDE_UP(end, 4);
         group++) {
        const float4 x = group->x - flat->origin[0], y = group->y - flat->origin[1];
        const float4 a = flat->weights[0][0] * x + flat->weights[0][1] * y;
        const float4 b = flat->weights[1][0] * x + flat->weights[1][1] * y;
        const float4 distance =
            (a * flat->rises[0] + b * flat->rises[1] + (flat->origin[2] - group->z)) * group->sense;
        const int4 hit = (a > -OVERLAP) & (b > -OVERLAP) & (a + b < 1 + OVERLAP) & (distance > 0) &
                         (distance < group->distance);
        group->distance = select4(hit, distance, group->distance);
        group->facet = (hit & flat->index) | (~hit & group->facet);
    }
}

static void draw_over_rays(struct ray_bundle *bundle, const struct ray_grid *grid,
                           const float4 corners[3], int32_t index)
{
    const float4 x = corners[0], y = corners[1], z = corners[2];
    const float4 dx = x - x[0], dy = y - y[0];
    const float area = dx[1] * dy[2] - dy[1] * dx[2];
    if (fabsf(area) < 1e-9f)
        return;
    const float scale = 1 / area;
    const struct flat_facet flat = {
        { x[0], y[0], z[0] },
        { { dy[2] * scale, -dx[2] * scale }, { -dy[1] * scale, dx[1] * scale } },
        { z[1] - z[0], z[2] - z[0] },
        index,
    };
    const float left = least_corner(x), right = greatest_corner(x);
    const bool is_wide = right - left > NARROW_COLUMNS;
    const struct edge_bounds edges = is_wide ? edge_bounds_of(x, y) : (struct edge_bounds){ 0 };
    const int32_t last_row = bin_at(greatest_corner(y), grid->sides[1]);
    for (int32_t row = bin_at(least_corner(y), grid->sides[1]); row <= last_row; row++) {
        float span[] = { left, right };
        if (is_wide)
            edge_bounds_narrow(&edges, (float)row, (float)row + 1, span);
        const uint32_t *starts = bundle->starts.items + (ptrdiff_t)row * grid->sides[0];
        hit_rays(bundle->groups, starts[bin_at(span[0], grid->sides[0])],
                 starts[bin_at(span[1], grid->sides[0]) + 1], &flat);
    }
}

void ray_bundle_trace(struct ray_bundle *bundle, const struct ray_sources *sources,
                      const struct facets *facets, const struct field_shape *shape,
                      const float axis[3])
{
    const struct ray_grid grid = lay_grid(shape, axis);
    sort_rays(bundle, sources, &grid);
    float4 rows[3][4];
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++)
            rows[i][k] = all4(grid.rows[i][k] * shape->resolution);
        rows[i][3] =
            all4(project(grid.rows[i], (float[]){ FIELD_MARGIN, FIELD_MARGIN, FIELD_MARGIN }));
    }
    for (size_t index = 0; index < facets->shapes.count; index++) {
        if (!(facets->looks.items[index].flags & FACET_CASTS))
            continue;
        const float4 *from = facets->shapes.items[index].corners;
        float4 corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] =
                rows[i][0] * from[0] + rows[i][1] * from[1] + rows[i][2] * from[2] + rows[i][3];
        draw_over_rays(bundle, &grid, corners, (int32_t)index);
    }
}
