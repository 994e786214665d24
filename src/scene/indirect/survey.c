#include "scene/indirect/survey.h"

#include <errno.h>

#include "scene/indirect/rays.h"

enum { CELLS_PER_TASK = 1024, WALL_OVERLAP = 24, CELLS_AHEAD = 8 };

/* In steps. A cell with no sky and so little room is as good as buried, and takes the light of
 * those that lie within this depth of it. */
static const float CRAMPED_DISTANCE = 3, RESCUE_DEPTH = 2.5f;

static const uint32_t HIT_SKY = UINT32_MAX;

struct surveying {
    struct light_survey *survey;
    struct ray_bundle bundles[POOL_MAX_WORKERS];
    struct ray_sources sources[SURVEY_SETS];
    uint32_t *chosen;
    uint32_t first_ray; /* of those in hand */
};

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

/* The groups lie on a Fibonacci spiral over the upper half of the sphere. Each is a small square,
 * whose corners go to the sets in turn, so that no set leans one way. */
static void spread_axes(struct light_survey *survey)
{
    const uint32_t count = survey->ray_count, scouts = MIN(count, SURVEY_SCOUTS);
    const double half_diagonal = sqrt(2 * M_PI / count / 8);
    for (uint32_t ray = 0; ray < count; ray++) {
        const uint32_t i = ray % scouts * (count / scouts) + ray / scouts;
        const double y = (i + 0.5) / count, radius = sqrt(1 - y * y);
        const double angle = (i + 0.1) * M_PI * (3 - sqrt(5));
        const struct vec3 middle = { radius * cos(angle), y, radius * sin(angle) };
        const struct vec3 east = { -sin(angle), 0, cos(angle) }, north = vec3_cross(east, middle);
        for (uint32_t set = 0; set < SURVEY_SETS; set++) {
            const double turn = ((set + ray) % SURVEY_SETS + 0.3) * M_PI_2;
            const struct vec3 offset = vec3_add(vec3_scale(east, half_diagonal * cos(turn)),
                                                vec3_scale(north, half_diagonal * sin(turn)));
            vec3_to_floats(vec3_normalize(vec3_add(middle, offset)), survey->axes[set][ray]);
        }
    }
}

static uint32_t cosine_of(const struct surfel *surfel, const float axis[3])
{
    const float cosine = dot3(surfel->normal, axis) * ray_sense(surfel, axis);
    return cosine > 0 ? (uint32_t)(MIN(cosine, 1) * 255) & HIT_COSINE : 0;
}

/* From a float's exponent and the first bit after it. */
static uint32_t half_octaves(float distance)
{
    const float clamped = CLAMP(distance, 1, 255);
    uint32_t bits;
    memcpy(&bits, &clamped, sizeof bits);
    return (bits >> 22) - 2 * 127;
}

static float nearness_of(uint32_t hit)
{
    const uint32_t steps = hit >> HIT_DISTANCE_SHIFT & 15;
    return (float)(hit & HIT_COSINE) * (steps % 2 ? 1 / 1.75f : 1 / 1.25f) /
           (float)(1 << steps / 2);
}

/* `reach` is along the axis, and negative against it. */
static uint32_t describe_hit(const struct light_survey *survey, const struct surfel *surfel,
                             const float axis[3], float reach, int32_t facet)
{
    const struct facet_look *look = &survey->facets->looks.items[facet];
    const bool is_back = dot3(look->face, axis) * reach > 0;
    if (is_back && !(look->flags & FACET_TWO_SIDED))
        return HIT_BACK;
    float position[3];
    for (int i = 0; i < 3; i++)
        position[i] = surfel->position[i] + axis[i] * reach;
    const uint32_t cell = field_find_cell(survey->field, look->facing ^ is_back, position);
    return cell << HIT_CELL_SHIFT | half_octaves(fabsf(reach)) << HIT_DISTANCE_SHIFT |
           cosine_of(surfel, axis) | (is_back ? HIT_BACK : 0);
}

static void trace_axis(void *data, uint32_t task, uint32_t worker)
{
    struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    const uint32_t set = task % SURVEY_SETS, ray = surveying->first_ray + task / SURVEY_SETS;
    if (*survey->cancelled)
        return;
    struct ray_bundle *bundle = &surveying->bundles[worker];
    const float *axis = survey->axes[set][ray];
    ray_bundle_trace(bundle, &surveying->sources[set], survey->facets, &survey->field->shape, axis);
    const struct ray_sources *sources = &surveying->sources[set];
    uint32_t *hits = survey->hits + ray;
    for (uint32_t i = 0; i < sources->count; i++) {
        if (i + CELLS_AHEAD < sources->count) {
            const uint32_t later = sources->chosen[i + CELLS_AHEAD];
            const uint32_t place = bundle->places[i + CELLS_AHEAD];
            const int32_t facet = bundle->groups[place / GROUP_RAYS].facet[place % GROUP_RAYS];
            __builtin_prefetch(&hits[(size_t)later * survey->ray_count], 1);
            __builtin_prefetch(&survey->surfels[later]);
            __builtin_prefetch(&survey->facets->looks.items[MAX(facet, 0)].face);
        }
        const uint32_t cell = sources->chosen[i];
        const struct ray_group *group = &bundle->groups[bundle->places[i] / GROUP_RAYS];
        const uint32_t lane = bundle->places[i] % GROUP_RAYS;
        hits[(size_t)cell * survey->ray_count] =
            group->facet[lane] == NONE
                ? HIT_SKY
                : describe_hit(survey, &survey->surfels[cell], axis,
                               group->distance[lane] * group->sense[lane], group->facet[lane]);
    }
}

static void begin_sight(void *data, uint32_t cell)
{
    const struct light_survey *survey = data;
    struct cell_sight *sight = &survey->sights[cell];
    sight->ray_count = (uint8_t)MIN(survey->ray_count, SURVEY_SCOUTS);
    for (int32_t i = 0; i < NEIGHBOURS; i++)
        sight->neighbours[i] =
            i == NEIGHBOURS / 2
                ? (int32_t)cell
                : surfel_neighbour(survey->surfels, survey->field, cell, i % 3 - 1, i / 3 - 1);
}

/* Moves the rays in hand that reached the sky from the hits to the sight. */
static void sum_up(void *data, uint32_t cell)
{
    const struct surveying *surveying = data;
    const struct light_survey *survey = surveying->survey;
    const struct surfel *surfel = &survey->surfels[cell];
    struct cell_sight *sight = &survey->sights[cell];
    uint32_t *hits = &survey->hits[(size_t)cell * survey->ray_count], backs = 0;
    for (uint32_t ray = surveying->first_ray; ray < sight->ray_count; ray++) {
        sight->open |= (uint64_t)(hits[ray] == HIT_SKY) << ray;
        hits[ray] = hits[ray] == HIT_SKY ? 0 : hits[ray];
        sight->cosines += (uint16_t)cosine_of(surfel, survey->axes[surfel_set(surfel)][ray]);
    }
    if (surveying->first_ray == 0)
        sight->scout_cosines = sight->cosines;
    float nearness = 0;
    for (uint32_t ray = 0; ray < sight->ray_count; ray++) {
        backs += hits[ray] & HIT_BACK;
        nearness += nearness_of(hits[ray]);
    }
    sight->nearness = nearness / (float)MAX(sight->cosines, 1);
    sight->is_buried =
        !sight->open && (4 * backs > sight->ray_count || sight->nearness * CRAMPED_DISTANCE > 1);
}

/* Most of an assembly's surface is inside it. */
static void send_more_near_sky(void *data, uint32_t cell)
{
    const struct light_survey *survey = data;
    struct cell_sight *sight = &survey->sights[cell];
    for (int i = 0; i < NEIGHBOURS; i++)
        if (sight->neighbours[i] != NONE && survey->sights[sight->neighbours[i]].open)
            sight->ray_count = (uint8_t)survey->ray_count;
}

/* Where one sees much of the sky, and the other next to none of the same. */
static bool wall_between(uint64_t a, uint64_t b, uint32_t ray_count)
{
    const int both = __builtin_popcountll(a & b);
    if (both * WALL_OVERLAP >= (int)ray_count)
        return false;
    const int first = __builtin_popcountll(a), second = __builtin_popcountll(b);
    return MAX(first, second) > MAX((int)ray_count / 4, both * WALL_OVERLAP);
}

/* The cell of a column, or one next to it there, that sees the sky from about the same depth. */
static int32_t find_rescuer(const struct light_survey *survey, const struct surfel *buried,
                            uint32_t cell)
{
    const uint32_t candidates[] = { cell, cell + 1, cell - 1 }, axis = buried->facing / 2;
    for (size_t i = 0; cell < survey->count && i < COUNT_OF(candidates); i++) {
        if (candidates[i] >= survey->count || !survey->sights[candidates[i]].open)
            continue;
        const struct surfel *other = &survey->surfels[candidates[i]];
        if (other->facing == buried->facing &&
            !memcmp(other->column, survey->surfels[cell].column, sizeof other->column) &&
            fabsf(other->position[axis] - buried->position[axis]) < RESCUE_DEPTH)
            return (int32_t)candidates[i];
    }
    return NONE;
}

/* Part of a buried cell's square may still show, or a pixel just above it may come to it. */
static void part_neighbours(void *data, uint32_t cell)
{
    const struct light_survey *survey = data;
    const struct surfel *surfel = &survey->surfels[cell];
    struct cell_sight *sight = &survey->sights[cell];
    for (int32_t i = 0; i < NEIGHBOURS; i++) {
        const int32_t next = sight->neighbours[i];
        const struct cell_sight *other = next == NONE ? NULL : &survey->sights[next];
        if (sight->is_buried && (!other || other->is_buried)) {
            sight->neighbours[i] = find_rescuer(
                survey, surfel, surfel_abreast(surfel, survey->field, i % 3 - 1, i / 3 - 1));
            sight->rescuers |= (uint16_t)(1 << i);
        } else if (!sight->is_buried && other &&
                   (other->is_buried ||
                    wall_between(sight->open, other->open, survey->ray_count))) {
            sight->neighbours[i] = NONE;
        }
    }
}

static void send_rays(struct surveying *surveying, uint32_t first_ray, uint32_t end_ray)
{
    const struct light_survey *survey = surveying->survey;
    uint32_t *next = surveying->chosen;
    for (uint32_t set = 0; set < SURVEY_SETS; set++) {
        const uint32_t *first = next;
        for (uint32_t cell = 0; cell < survey->count; cell++)
            if (surfel_set(&survey->surfels[cell]) == set &&
                survey->sights[cell].ray_count > first_ray)
                *next++ = cell;
        surveying->sources[set] =
            (struct ray_sources){ survey->surfels, first, (uint32_t)(next - first) };
    }
    surveying->first_ray = first_ray;
    pool_run(survey->pool, trace_axis, surveying, (end_ray - first_ray) * SURVEY_SETS);
    survey_each_cell(survey, sum_up, surveying);
}

static void look_around(struct surveying *surveying)
{
    struct light_survey *survey = surveying->survey;
    survey_each_cell(survey, begin_sight, survey);
    send_rays(surveying, 0, MIN(survey->ray_count, SURVEY_SCOUTS));
    if (survey->ray_count > SURVEY_SCOUTS) {
        survey_each_cell(survey, send_more_near_sky, survey);
        send_rays(surveying, SURVEY_SCOUTS, survey->ray_count);
    }
    survey_each_cell(survey, part_neighbours, survey);
}

int survey_run(struct light_survey *survey, const float size[3], float resolution,
               uint32_t ray_count)
{
    int result = surfels_place(&survey->surfels, survey->field, survey->facets, size, resolution,
                               survey->pool, survey->cancelled);
    if (result)
        return result;
    const uint32_t cells = survey->field->shape.cell_count;
    if (cells >= 1 << (32 - HIT_CELL_SHIFT))
        return -E2BIG;
    survey->count = cells - 1;
    survey->ray_count = ray_count;
    spread_axes(survey);
    survey->sights = allocate_aligned(cells, sizeof *survey->sights);
    survey->hits = allocate_uncleared(cells, ray_count * sizeof *survey->hits);
    struct surveying surveying = { .survey = survey,
                                   .chosen = calloc(cells, sizeof *surveying.chosen) };
    if (!survey->sights || !survey->hits || !surveying.chosen)
        result = -ENOMEM;
    for (uint32_t i = 0; !result && i < pool_size(survey->pool); i++)
        result = ray_bundle_init(&surveying.bundles[i], &survey->field->shape);
    if (!result)
        look_around(&surveying);
    for (uint32_t i = 0; i < pool_size(survey->pool); i++)
        ray_bundle_finish(&surveying.bundles[i]);
    free(surveying.chosen);
    return result ?: *survey->cancelled ? -ECANCELED : 0;
}

void survey_finish(struct light_survey *survey)
{
    free(survey->surfels);
    free(survey->sights);
    free(survey->hits);
}
