/* Rays that share an axis are points, seen along it. So they are sorted into a flat grid, and each
 * triangle is drawn over that grid and tested against the points under it: the irregular z-buffer
 * of Johnson and others. It needs no tree, and unlike a shadow map it has no bias. */
#include "scene/indirect/rays.h"

#include <errno.h>

/* Bins to a step of the lattice. A row's rays lie side by side, so rows cost more than columns. */
static const float COLUMNS_PER_STEP = 2, ROWS_PER_STEP = 0.8f;
/* Of a triangle's weights, so that no ray slips between two that share an edge. */
static const float OVERLAP = 1e-4f;

enum { NARROW_COLUMNS = 12 };

struct ray_grid {
    float rows[3][4]; /* from the lattice to bins and depth */
    int32_t sides[2];
};

/* A triangle's weights and depth, from a point's offset from its first corner. */
struct flat_facet {
    float4 x, y;
    float depth, weights[2][2], rises[2];
    int32_t index;
    float area, span[2];
    int32_t rows[2]; /* the first and the last */
};

enum { FACETS_AT_ONCE = 64 };

/* The groups that lie under triangles, a row of bins at a time. */
struct run_list {
    struct group_run {
        const struct flat_facet *flat;
        uint32_t first, end;
    } runs[4 * FACETS_AT_ONCE];
    uint32_t count;
};

int ray_bundle_init(struct ray_bundle *bundle, const struct field_shape *shape)
{
    const double across =
        vec3_length((struct vec3){ shape->sides[0], shape->sides[1], shape->sides[2] });
    *bundle = (struct ray_bundle){
        .groups = allocate_aligned(shape->cell_count / GROUP_RAYS + 1, sizeof *bundle->groups),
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
        const uint32_t place = starts[bundle->places[i] + 1]++, lane = place % GROUP_RAYS;
        struct ray_group *group = &bundle->groups[place / GROUP_RAYS];
        group->x[lane] = project(grid->rows[0], surfel->position);
        group->y[lane] = project(grid->rows[1], surfel->position);
        group->z[lane] = project(grid->rows[2], surfel->position);
        group->sense[lane] = ray_sense(surfel, grid->rows[2]);
        bundle->places[i] = place;
    }
    for (uint32_t i = 0; i <= sources->count / GROUP_RAYS; i++) {
        for (int lane = 0; lane < GROUP_RAYS; lane++) {
            bundle->groups[i].distance[lane] = INFINITY;
            bundle->groups[i].facet[lane] = NONE;
        }
    }
}

/* A plain loop, which the compiler turns into vectors of whatever width it has. */
static void hit_group(struct ray_group *restrict group, const struct flat_facet *flat)
{
    for (int i = 0; i < GROUP_RAYS; i++) {
        const float x = group->x[i] - flat->x[0], y = group->y[i] - flat->y[0];
        const float a = flat->weights[0][0] * x + flat->weights[0][1] * y;
        const float b = flat->weights[1][0] * x + flat->weights[1][1] * y;
        const float distance =
            (a * flat->rises[0] + b * flat->rises[1] + (flat->depth - group->z[i])) *
            group->sense[i];
        const int32_t hit = -((a > -OVERLAP) & (b > -OVERLAP) & (a + b < 1 + OVERLAP) &
                              (distance > 0) & (distance < group->distance[i]));
        group->distance[i] = select1(hit, distance, group->distance[i]);
        group->facet[i] = (hit & flat->index) | (~hit & group->facet[i]);
    }
}

static void project_facet(struct flat_facet *flat, const float4 rows[3][4],
                          const struct facet *facet)
{
    const float4 *from = facet->corners;
    float4 corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] =
            rows[i][0] * from[0] + rows[i][1] * from[1] + rows[i][2] * from[2] + rows[i][3];
    const float4 x = flat->x = corners[0], y = flat->y = corners[1], z = corners[2];
    const float4 dx = x - x[0], dy = y - y[0];
    const float area = flat->area = dx[1] * dy[2] - dy[1] * dx[2];
    const float4 weights = (float4){ dy[2], -dx[2], -dy[1], dx[1] } * (1 / area);
    memcpy(flat->weights, &weights, sizeof flat->weights);
    flat->depth = z[0];
    flat->rises[0] = z[1] - z[0];
    flat->rises[1] = z[2] - z[0];
    flat->span[0] = least_corner(x);
    flat->span[1] = greatest_corner(x);
    flat->rows[0] = (int32_t)least_corner(y);
    flat->rows[1] = (int32_t)greatest_corner(y);
}

/* Rays of other bins that share a group are tested too, which does no harm. */
static void hit_runs(struct ray_group *groups, struct run_list *list)
{
    for (const struct group_run *run = list->runs; run < list->runs + list->count; run++) {
        const struct flat_facet flat = *run->flat;
        for (uint32_t i = run->first; i < run->end; i++)
            hit_group(&groups[i], &flat);
    }
    list->count = 0;
}

static void list_runs(struct run_list *list, struct ray_bundle *bundle, const struct ray_grid *grid,
                      const struct flat_facet *flat)
{
    const bool is_wide = flat->span[1] - flat->span[0] > NARROW_COLUMNS;
    const struct edge_bounds edges =
        is_wide ? edge_bounds_of(flat->x, flat->y) : (struct edge_bounds){ 0 };
    const int32_t last_row = MIN(flat->rows[1], grid->sides[1] - 1);
    for (int32_t row = MAX(flat->rows[0], 0); row <= last_row; row++) {
        float span[] = { flat->span[0], flat->span[1] };
        if (is_wide)
            edge_bounds_narrow(&edges, (float)row, (float)row + 1, span);
        const uint32_t *starts = bundle->starts.items + (ptrdiff_t)row * grid->sides[0];
        const uint32_t first = starts[bin_at(span[0], grid->sides[0])];
        const uint32_t end = starts[bin_at(span[1], grid->sides[0]) + 1];
        list->runs[list->count] =
            (struct group_run){ flat, first / GROUP_RAYS, DIVIDE_UP(end, GROUP_RAYS) };
        list->count += first < end;
        if (list->count == COUNT_OF(list->runs))
            hit_runs(bundle->groups, list);
    }
}

/* A loop for each step: a branch that waited for a whole triangle's arithmetic would cost more
 * than that arithmetic whenever it was mispredicted. */
static void trace_bundle(struct ray_bundle *bundle, const struct ray_sources *sources,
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
    struct flat_facet flats[FACETS_AT_ONCE];
    struct run_list list = { 0 };
    for (size_t first = 0; first < facets->shapes.count; first += FACETS_AT_ONCE) {
        uint32_t count = 0;
        for (size_t i = first; i < MIN(first + FACETS_AT_ONCE, facets->shapes.count); i++) {
            project_facet(&flats[count], rows, &facets->shapes.items[i]);
            flats[count].index = (int32_t)i;
            count += (facets->looks.items[i].flags & FACET_CASTS) != 0 &&
                     fabsf(flats[count].area) >= 1e-9f;
        }
        for (uint32_t i = 0; i < count; i++)
            list_runs(&list, bundle, &grid, &flats[i]);
        hit_runs(bundle->groups, &list);
    }
}

#ifdef __x86_64__
/* With no fused multiplications, so that the results are the same. */
__attribute__((target("avx2"), flatten)) static void
trace_bundle_avx2(struct ray_bundle *bundle, const struct ray_sources *sources,
                  const struct facets *facets, const struct field_shape *shape, const float axis[3])
{
    trace_bundle(bundle, sources, facets, shape, axis);
}
#endif

void ray_bundle_trace(struct ray_bundle *bundle, const struct ray_sources *sources,
                      const struct facets *facets, const struct field_shape *shape,
                      const float axis[3])
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        trace_bundle_avx2(bundle, sources, facets, shape, axis);
        return;
    }
#endif
    trace_bundle(bundle, sources, facets, shape, axis);
}
