/* A few thousand specks ride on the surfaces, evenly by area. Each pose adds them into the lattice,
 * which is then blurred. */
#include "scene/indirect/density.h"

#include "scene/indirect/facets.h"
#include "scene/rig.h"

enum {
    SPECKS = 4096,
    INSPECTED_TRIANGLES = 60000, /* in all; of larger scenes, evenly spaced ones */
    BORDER = 3,
    PLANE = DENSITY_SIDE * DENSITY_SIDE,
    POINTS = PLANE * DENSITY_SIDE,
};

typedef float loose_float4 __attribute__((vector_size(16), aligned(4), may_alias));

struct speck {
    uint32_t draw, vertices[3];
    float weights[2]; /* of the second and third corner */
    float share;      /* of its triangle's area, which it stands for */
};

struct density {
    uint32_t count;
    struct speck specks[SPECKS];
    /* With a plane to spare on either side, so that blurring needs no special edges. */
    float sums[PLANE + POINTS + 2 * PLANE], blurred[2][PLANE + POINTS + 2 * PLANE];
    uint32_t words[2][POINTS + 4];
};

struct speck_sowing {
    struct density *density; /* NULL: only measure */
    double area, spacing;
};

static float4 position_of(const struct clusters *clusters, uint32_t vertex)
{
    const float *position = clusters->vertices[vertex].position;
    return (float4){ position[0], position[1], position[2] };
}

static float area_between(float4 a, float4 b)
{
    const float normal[] = { a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
                             a[0] * b[1] - a[1] * b[0] };
    return sqrtf(dot3(normal, normal)) / 2;
}

static float area_scale(const struct affine *world)
{
    const float volume = fabsf((float)affine_determinant(world));
    return cbrtf(volume) * cbrtf(volume);
}

/* Places follow Roberts's sequence, folded into the triangle. */
static void sow_triangle(struct speck_sowing *sowing, struct speck speck, double area)
{
    struct density *density = sowing->density;
    sowing->area += area;
    while (density && density->count < SPECKS &&
           (density->count + 0.5) * sowing->spacing < sowing->area) {
        const float a = (float)fmod(density->count * 0.7548776662, 1);
        const float b = (float)fmod(density->count * 0.5698402910, 1);
        speck.weights[0] = a + b > 1 ? 1 - a : a;
        speck.weights[1] = a + b > 1 ? 1 - b : b;
        density->specks[density->count] = speck;
        density->specks[density->count++].share *= (float)(sowing->spacing / area);
    }
}

/* By the mesh at rest, so that the specks do not depend on the pose. */
static void sow_draw(struct speck_sowing *sowing, const struct scene *scene, uint32_t draw)
{
    const struct clusters *clusters =
        scene->geometries.items[scene->rig->draws.items[draw].geometry].clusters;
    if (clusters->primitive != PRIMITIVE_TRIANGLES || scene->draws.items[draw].is_cap)
        return;
    const size_t allowed = INSPECTED_TRIANGLES / scene->draws.count + 1;
    const uint32_t stride = (uint32_t)(clusters->primitive_count / allowed) | 1;
    const double scale = area_scale(&scene->draws.items[draw].world) * (double)stride;
    for (size_t i = 0; i < (size_t)clusters->count * CLUSTER_PRIMITIVES; i += stride) {
        const struct cluster *cluster = &clusters->items[i / CLUSTER_PRIMITIVES];
        if (i % CLUSTER_PRIMITIVES >= cluster->primitive_count)
            continue;
        struct speck speck = { .draw = draw, .share = (float)stride };
        for (int k = 0; k < 3; k++)
            speck.vertices[k] = cluster->first_vertex + cluster->corners[k][i % CLUSTER_PRIMITIVES];
        const float4 first = position_of(clusters, speck.vertices[0]);
        const double area = scale * area_between(position_of(clusters, speck.vertices[1]) - first,
                                                 position_of(clusters, speck.vertices[2]) - first);
        if (isfinite(area))
            sow_triangle(sowing, speck, area);
    }
}

struct density *density_create(const struct scene *scene)
{
    struct speck_sowing measure = { 0 };
    for (uint32_t i = 0; i < scene->draws.count; i++)
        sow_draw(&measure, scene, i);
    struct speck_sowing sowing = { calloc(1, sizeof *sowing.density), 0, measure.area / SPECKS };
    for (uint32_t i = 0; sowing.density && i < scene->draws.count; i++)
        sow_draw(&sowing, scene, i);
    return sowing.density;
}

void density_destroy(struct density *density)
{
    free(density);
}

static void add_amount(float *sums, const struct density_grid *grid, float4 at, float amount)
{
    for (int axis = 0; axis < 3; axis++)
        if (!(at[axis] >= 1 && at[axis] < (float)grid->sides[axis] - 2))
            return;
    const int4 whole = __builtin_convertvector(at, int4);
    const float4 past = at - __builtin_convertvector(whole, float4);
    const float4 shares = (float4){ 1 - past[1], past[1], 1 - past[1], past[1] } *
                          (float4){ 1 - past[2], 1 - past[2], past[2], past[2] } * amount;
    const size_t row = grid->sides[0], plane = row * grid->sides[1];
    sums += (size_t)whole[0] + (size_t)whole[1] * row + (size_t)whole[2] * plane;
    for (size_t i = 0; i < 4; i++) {
        float *pair = sums + i % 2 * row + i / 2 * plane;
        pair[0] += shares[i] * (1 - past[0]);
        pair[1] += shares[i] * past[0];
    }
}

static float4 times_columns(const float4 columns[3], float4 v)
{
    return columns[0] * v[0] + columns[1] * v[1] + columns[2] * v[2];
}

static void find_columns(float4 columns[4], const struct draw *draw,
                         const struct density_grid *grid)
{
    for (int i = 0; i < 4; i++) {
        struct vec3 column = affine_column(&draw->world, i);
        column = vec3_scale(i == 3 ? vec3_sub(column, grid->origin) : column, 1 / grid->step);
        columns[i] = (float4){ (float)column.x, (float)column.y, (float)column.z };
    }
}

static bool is_cut_away(const struct scene *scene, const struct density_grid *grid, float4 at)
{
    const struct vec3 steps = { at[0], at[1], at[2] };
    return half_space_holds(scene->cut, vec3_add(grid->origin, vec3_scale(steps, grid->step)));
}

static void add_specks(struct density *density, const struct scene *scene,
                       const struct density_grid *grid, bool traced)
{
    const struct draw *last = NULL;
    float4 columns[4] = { 0 };
    for (const struct speck *speck = density->specks; speck < density->specks + density->count;
         speck++) {
        const struct draw *draw = &scene->draws.items[speck->draw];
        if (!draw->visible || draw->is_traced != traced ||
            !material_stops_light(&scene->materials.items[draw->material]))
            continue;
        if (draw != last)
            find_columns(columns, last = draw, grid);
        const float4 first = position_of(draw->clusters, speck->vertices[0]);
        const float4 a =
            times_columns(columns, position_of(draw->clusters, speck->vertices[1]) - first);
        const float4 b =
            times_columns(columns, position_of(draw->clusters, speck->vertices[2]) - first);
        const float4 at = times_columns(columns, first) + columns[3] + a * speck->weights[0] +
                          b * speck->weights[1];
        if (!draw->is_cut || !is_cut_away(scene, grid, at))
            add_amount(density->sums + PLANE, grid, at, area_between(a, b) * speck->share);
    }
}

static void blur_along(float *to, const float *from, size_t count, size_t stride)
{
    for (size_t i = PLANE; i < PLANE + count; i += 4)
        *(loose_float4 *)(to + i) = (*(const loose_float4 *)(from + i - stride) +
                                     *(const loose_float4 *)(from + i + stride)) *
                                        0.25f +
                                    *(const loose_float4 *)(from + i) * 0.5f;
    memset(to + PLANE + count, 0, sizeof(float[2 * PLANE]));
}

static int4 bytes_at(const float *from)
{
    return __builtin_convertvector(
        min4(*(const loose_float4 *)from * DENSITY_SCALE + 0.5f, all4(255)), int4);
}

static const uint32_t *blur_and_pack(struct density *density, const struct density_grid *grid,
                                     uint32_t *words)
{
    typedef uint32_t word4 __attribute__((vector_size(16)));
    const size_t row = grid->sides[0], plane = row * grid->sides[1], count = plane * grid->sides[2];
    blur_along(density->blurred[0], density->sums, count, 1);
    blur_along(density->blurred[1], density->blurred[0], count, row);
    blur_along(density->blurred[0], density->blurred[1], count, plane);
    for (size_t i = 0; i < count; i += 4) {
        const float *from = density->blurred[0] + PLANE + i;
        const word4 packed = (word4)bytes_at(from) | (word4)bytes_at(from + row) << 8 |
                             (word4)bytes_at(from + plane) << 16 |
                             (word4)bytes_at(from + plane + row) << 24;
        memcpy(words + i, &packed, sizeof packed);
    }
    return words;
}

void density_update(struct density *density, const struct scene *scene, struct density_grid *grid)
{
    const struct vec3 size = vec3_sub(scene->reach.high, scene->reach.low);
    const double step = fmax(fmax(size.x, size.y), size.z) / (DENSITY_SIDE - 2 * BORDER - 1);
    *grid = (struct density_grid){ 0 };
    if (!(step > 0 && isfinite(step)))
        return;
    const double lengths[] = { size.x, size.y, size.z };
    for (int axis = 0; axis < 3; axis++)
        grid->sides[axis] =
            (uint32_t)fmin(ceil(lengths[axis] / step) + 2 * BORDER + 1, DENSITY_SIDE);
    grid->step = step;
    grid->origin =
        vec3_sub(scene->reach.low, (struct vec3){ BORDER * step, BORDER * step, BORDER * step });

    bool any_traced = false;
    for (size_t i = 0; i < scene->draws.count && !any_traced; i++)
        any_traced = scene->draws.items[i].is_traced;
    memset(density->sums, 0, sizeof density->sums);
    add_specks(density, scene, grid, false);
    if (any_traced) {
        grid->words[true] = blur_and_pack(density, grid, density->words[true]);
        add_specks(density, scene, grid, true);
    }
    grid->words[false] = blur_and_pack(density, grid, density->words[false]);
}
