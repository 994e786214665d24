#include "scene/indirect/survey.h"

#include <errno.h>

#include "scene/indirect/rays.h"

enum {
    CELLS_PER_TASK = 1024,
    SCOUT_SPACING = 5,     /* cells that see no sky along one axis in so many are not traced on */
    WALL_OVERLAP = 32,
};

struct surveying {
    struct light_survey *survey;
    struct ray_bundle bundles[POOL_MAX_WORKERS];
    struct ray_sources sources;
    uint32_t *chosen;
    uint8_t *is_chosen, *is_buried;
    uint64_t *open; /* a row of bits for each axis, so that each task writes only its own */
    size_t row_words;
    bool scouting;
};

/* A Fibonacci spiral over the upper half of the sphere. Every fourth or fifth of its points are
 * evenly spread too. */
static void spread_axes(struct light_survey *survey)
{
    for (uint32_t i = 0; i < survey->axis_count; i++) {
        const double y = (i + 0.5) / survey->axis_count, radius = sqrt(1 - y * y);
        const double angle = (i + 0.1) * M_PI * (3 - sqrt(5));
        vec3_to_floats((struct vec3){ radius * cos(angle), y, radius * sin(angle) },
                       survey->axes[i]);
    }
}

static uint32_t set_of(const struct surfel *surfel)
{
    return surfel->column[0] % 2U + surfel->column[1] % 2U * 2;
}

static uint32_t cosine_of(const struct surfel *surfel, const float axis[3])
{
    const float cosine = dot3(surfel->normal, axis) * ray_sense(surfel, axis);
    return cosine > 0 ? (uint32_t)(MIN(cosine, 1) * 255) & HIT_COSINE : 0;
}

/* `reach` is along the axis, and negative against it. */
static uint32_t describe_hit(const struct light_survey *survey, const struct surfel *surfel,
                             const float axis[3], float reach, int32_t facet)
{
    const struct facet_look *look = &survey->facets->looks.items[facet];
    const struct vec3 face = facet_normal(&survey->facets->shapes.items[facet]);
    const bool is_back = vec3_dot(face, vec3_from_floats(axis)) * reach > 0;
    if (is_back && !(look->flags & FACET_TWO_SIDED))
        return HIT_BACK;
    float normal[3], position[3];
    direction_unpack(look->normals[0], normal);
    for (int i = 0; i < 3; i++)
        position[i] = surfel->position[i] + axis[i] * reach;
    const uint32_t cell = field_find_cell(survey->field, facing_of(normal) ^ is_back, position);
    return cell << HIT_CELL_SHIFT | cosine_of(surfel, axis) | (is_back ? HIT_BACK : 0);
}

static bool is_scout(uint32_t axis)
{
    return axis % SCOUT_SPACING == 0;
}

static void trace_axis(void *data, uint32_t axis, uint32_t worker)
{
    struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    if (is_scout(axis) != surveying->scouting || *survey->cancelled)
        return;
    struct ray_bundle *bundle = &surveying->bundles[worker];
    ray_bundle_trace(bundle, &surveying->sources, survey->facets, &survey->field->shape,
                     survey->axes[axis]);
    uint64_t *open = surveying->open + axis * surveying->row_words;
    for (uint32_t i = 0; i < surveying->sources.count; i++) {
        const struct ray_group *group = &bundle->groups[i / 4];
        const uint32_t lane = i % 4, cell = (uint32_t)group->surfel[lane];
        if (group->facet[lane] == NONE)
            open[cell / 64] |= (uint64_t)1 << cell % 64;
        else if (set_of(&survey->surfels[cell]) == axis % SURVEY_SETS)
            survey->hits[((size_t)cell * survey->axis_count + axis) / SURVEY_SETS] =
                describe_hit(survey, &survey->surfels[cell], survey->axes[axis],
                             group->distance[lane] * group->sense[lane], group->facet[lane]);
    }
}

uint32_t sight_count_open(const struct cell_sight *sight)
{
    uint32_t count = 0;
    for (size_t i = 0; i < COUNT_OF(sight->open); i++)
        count += (uint32_t)__builtin_popcountll(sight->open[i]);
    return count;
}

static void find_neighbours(void *data, uint32_t cell)
{
    const struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    for (int32_t i = 0; i < NEIGHBOURS; i++)
        survey->sights[cell].neighbours[i] =
            i == NEIGHBOURS / 2
                ? (int32_t)cell
                : surfel_neighbour(survey->surfels, survey->field, cell, i % 3 - 1, i / 3 - 1);
}

/* A cell is buried where one solid enters another. Part of its square may still show. */
static void sum_up(void *data, uint32_t cell)
{
    const struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    const struct surfel *surfel = &survey->surfels[cell];
    struct cell_sight *sight = &survey->sights[cell];
    for (uint32_t axis = 0; axis < survey->axis_count; axis++)
        sight->open[axis / 64] |=
            (surveying->open[axis * surveying->row_words + cell / 64] >> cell % 64 & 1) << axis % 64;
    uint32_t cosines = 0, sent = 0, backs = 0;
    for (uint32_t axis = set_of(surfel); axis < survey->axis_count; axis += SURVEY_SETS) {
        if (!surveying->is_chosen[cell] && !is_scout(axis))
            continue;
        const uint32_t hit = survey->hits[((size_t)cell * survey->axis_count + axis) / SURVEY_SETS];
        cosines += cosine_of(surfel, survey->axes[axis]);
        backs += hit & HIT_BACK;
        sent++;
    }
    sight->cosines = (float)cosines;
    surveying->is_buried[cell] = 4 * backs > sent && sight_count_open(sight) == 0;
}

/* Where one sees much of the sky, and the other next to none of the same. */
static bool wall_between(const struct cell_sight *a, const struct cell_sight *b, uint32_t axis_count)
{
    struct cell_sight both;
    for (size_t i = 0; i < COUNT_OF(both.open); i++)
        both.open[i] = a->open[i] & b->open[i];
    const uint32_t first = sight_count_open(a), second = sight_count_open(b);
    const uint32_t most = MAX(first, second);
    return most > axis_count / 4 && sight_count_open(&both) * WALL_OVERLAP < most;
}

static void part_neighbours(void *data, uint32_t cell)
{
    const struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    struct cell_sight *sight = &survey->sights[cell];
    for (int32_t *other = sight->neighbours; other < sight->neighbours + NEIGHBOURS; other++)
        if (*other != NONE &&
            (surveying->is_buried[*other] ||
             (!surveying->is_buried[cell] &&
              wall_between(sight, &survey->sights[*other], survey->axis_count))))
            *other = NONE;
}

struct cell_loop {
    cell_step *step;
    void *data;
    uint32_t count;
};

static void step_cells(void *data, uint32_t task, uint32_t worker)
{
    (void)worker;
    const struct cell_loop *loop = data;
    const uint32_t end = MIN((task + 1) * CELLS_PER_TASK, loop->count);
    for (uint32_t cell = task * CELLS_PER_TASK; cell < end; cell++)
        loop->step(loop->data, cell);
}

void survey_each_cell(const struct light_survey *survey, cell_step *step, void *data)
{
    if (!*survey->cancelled)
        pool_run(survey->pool, step_cells, &(struct cell_loop){ step, data, survey->count },
                 DIVIDE_UP(survey->count, CELLS_PER_TASK));
}

/* Most of an assembly's surface is inside it. */
static void choose_near_sky(struct surveying *surveying)
{
    const struct light_survey *survey = surveying->survey;
    uint64_t *seen = surveying->open + survey->axis_count * surveying->row_words;
    for (uint32_t axis = 0; axis < survey->axis_count; axis += SCOUT_SPACING)
        for (size_t i = 0; i < surveying->row_words; i++)
            seen[i] |= surveying->open[axis * surveying->row_words + i];
    surveying->sources.count = 0;
    for (uint32_t cell = 0; cell < survey->count; cell++) {
        for (int i = 0; i < NEIGHBOURS; i++) {
            const int32_t other = survey->sights[cell].neighbours[i];
            surveying->is_chosen[cell] |= other != NONE && seen[other / 64] >> other % 64 & 1;
        }
        if (surveying->is_chosen[cell])
            surveying->chosen[surveying->sources.count++] = cell;
    }
}

static void look_around(struct surveying *surveying)
{
    const struct light_survey *survey = surveying->survey;
    survey_each_cell(survey, find_neighbours, surveying);
    for (uint32_t cell = 0; cell < survey->count; cell++)
        surveying->chosen[cell] = cell;
    surveying->sources = (struct ray_sources){ survey->surfels, surveying->chosen, survey->count };
    surveying->scouting = true;
    pool_run(survey->pool, trace_axis, surveying, survey->axis_count);
    choose_near_sky(surveying);
    surveying->scouting = false;
    pool_run(survey->pool, trace_axis, surveying, survey->axis_count);
    survey_each_cell(survey, sum_up, surveying);
    survey_each_cell(survey, part_neighbours, surveying);
}

int survey_run(struct light_survey *survey, const float size[3], float resolution,
               uint32_t axis_count)
{
    int result = surfels_place(&survey->surfels, survey->field, survey->facets, size, resolution,
                               survey->pool, survey->cancelled);
    if (result)
        return result;
    const uint32_t cells = survey->field->shape.cell_count;
    survey->count = cells - 1;
    survey->axis_count = axis_count;
    spread_axes(survey);
    survey->sights = calloc(cells, sizeof *survey->sights);
    survey->hits = calloc(cells, axis_count / SURVEY_SETS * sizeof *survey->hits);
    struct surveying surveying = {
        .survey = survey,
        .chosen = calloc(cells, sizeof *surveying.chosen),
        .is_chosen = calloc(cells, 1),
        .is_buried = calloc(cells, 1),
        .row_words = DIVIDE_UP(cells, 64),
        .open = calloc(DIVIDE_UP(cells, 64), (axis_count + 1) * sizeof *surveying.open),
    };
    if (!survey->sights || !survey->hits || !surveying.chosen || !surveying.is_chosen ||
        !surveying.is_buried || !surveying.open)
        result = -ENOMEM;
    for (uint32_t i = 0; !result && i < pool_size(survey->pool); i++)
        result = ray_bundle_init(&surveying.bundles[i], &survey->field->shape);
    if (!result)
        look_around(&surveying);
    for (uint32_t i = 0; i < pool_size(survey->pool); i++)
        ray_bundle_finish(&surveying.bundles[i]);
    free(surveying.chosen);
    free(surveying.is_chosen);
    free(surveying.is_buried);
    free(surveying.open);
    return result ?: *survey->cancelled ? -ECANCELED : 0;
}

void survey_finish(struct light_survey *survey)
{
    free(survey->surfels);
    free(survey->sights);
    free(survey->hits);
}
