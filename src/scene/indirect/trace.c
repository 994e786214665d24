/* The time that a field takes follows from its budget, and hardly from the scene. A rough trial
 * first finds how fine a lattice the budget buys: that depends on how much surface shows. */
#include "scene/indirect/trace.h"

#include <errno.h>

#include "base/clock.h"
#include "base/log.h"

static const struct trace_budget {
    uint32_t cells; /* that see the sky */
    uint32_t facets, rays;
} budgets[] = {
    [EFFORT_LOW] = { 4000, 30000, 16 },
    [EFFORT_MEDIUM] = { 20000, 50000, 32 },
    [EFFORT_FULL] = { 90000, 100000, SURVEY_MOST_RAYS },
};

/* It has no trial, so its cells include those that are shut in. */
static const struct trace_budget draft_budget = { 20000, 20000, 32 };

enum { TRIAL_SHARE = 8, TRIAL_RAYS = 8, LEAST_RESOLUTION = 4 };

/* With those that are shut in, cells may come to so many times the budget. */
static const double ALL_CELLS_SHARE = 2.5;
/* Steps of the lattice, cubed. It bounds the slabs, which take 1.5 bytes for each. */
static const double MOST_VOLUME = 8e6;

struct trial_outcome {
    uint32_t cells, lit, shaded; /* all; those that see some sky; those that miss some */
};

static float limit_resolution(const struct trace_order *order, double resolution)
{
    double volume = 1;
    for (int axis = 0; axis < 3; axis++)
        volume *= fmax(order->size[axis], 0.1);
    const double most = fmin(FIELD_MOST_SIDE - 2 * FIELD_MARGIN - 2, cbrt(MOST_VOLUME / volume));
    return (float)fmax(fmin(resolution, most), LEAST_RESOLUTION);
}

/* A surface has a cell for each step squared, in about one and a half facings. */
static float resolution_for(const struct trace_order *order, const struct facets *facets,
                            double cells)
{
    double area = 1e-9;
    for (size_t i = 0; i < facets->shapes.count; i++)
        area += vec3_length(facet_normal(&facets->shapes.items[i])) *
                (facets->looks.items[i].flags & FACET_TWO_SIDED ? 1 : 0.5);
    return limit_resolution(order, sqrt(cells / (1.5 * area)));
}

static int run_trial(struct light_survey survey, const struct trace_order *order, float resolution,
                     struct trial_outcome *outcome)
{
    const int result = survey_run(&survey, order->size, resolution, TRIAL_RAYS);
    *outcome = (struct trial_outcome){ .cells = survey.count };
    for (uint32_t i = 0; !result && i < survey.count; i++) {
        outcome->lit += survey.sights[i].open != 0;
        outcome->shaded +=
            survey.sights[i].open != (1 << TRIAL_RAYS) - 1 && !survey.sights[i].is_buried;
    }
    survey_finish(&survey);
    light_field_finish(survey.field);
    return result;
}

static int trace_lattice(struct light_survey *survey, const struct trace_order *order,
                         const struct trace_budget *budget, float resolution)
{
    uint32_t rays = budget->rays;
    while (rays > SURVEY_SCOUTS &&
           (uint64_t)rays * survey->facets->shapes.count > 2ULL * budget->rays * budget->facets)
        rays /= 2;
    const int result =
        survey_run(survey, order->size, resolution, rays) ?: transport_light(survey, &order->sky);
    survey_finish(survey);
    return result;
}

static int trace_draft(struct light_survey *survey, const struct trace_order *order)
{
    return trace_lattice(survey, order, &draft_budget,
                         resolution_for(order, survey->facets, draft_budget.cells));
}

static int trace_in_full(struct light_survey *survey, const struct trace_order *order)
{
    const struct trace_budget *budget = &budgets[order->effort];
    const float rough = resolution_for(order, survey->facets, (double)budget->cells / TRIAL_SHARE);
    struct trial_outcome trial;
    const int result = run_trial(*survey, order, rough, &trial);
    if (result || trial.shaded == 0)
        return result;
    const double room = budget->cells / fmax(trial.lit, trial.cells / ALL_CELLS_SHARE);
    return trace_lattice(survey, order, budget, limit_resolution(order, rough * sqrt(room)));
}

static int fetch_or_trace(struct light_survey *survey, const struct trace_order *order)
{
    const struct facets *facets = survey->facets;
    const struct iovec inputs[] = {
        { facets->shapes.items, facets->shapes.count * sizeof *facets->shapes.items },
        { facets->looks.items, facets->looks.count * sizeof *facets->looks.items },
        { (void *)order->size, sizeof order->size },
        { (void *)&order->sky, sizeof order->sky },
        { (void *)&budgets[order->effort], sizeof *budgets },
    };
    struct field_store *store = order->store;
    if (store && store->fetch(store, inputs, COUNT_OF(inputs), survey->field, survey->cancelled))
        return 0;
    const double start = clock_seconds();
    const bool drafts = order->takes_draft && order->effort > EFFORT_LOW;
    const int result = (drafts ? trace_draft : trace_in_full)(survey, order);
    if (result)
        return result;
    const double seconds = clock_seconds() - start;
    log_debug("light: traced %u cells, %.0f across, among %zu triangles in %.2f s", survey->count,
              survey->field->shape.resolution, facets->shapes.count, seconds);
    if (drafts)
        return TRACED_DRAFT;
    if (store)
        store->keep(store, inputs, COUNT_OF(inputs), survey->field, seconds, survey->cancelled);
    return 0;
}

int light_field_trace(struct light_field *field, const struct trace_order *order, struct pool *pool,
                      const atomic_bool *cancelled)
{
    *field = (struct light_field){ 0 };
    struct facets facets;
    int result = facets_init(&facets, order->sources.items, order->sources.count,
                             budgets[order->effort].facets, cancelled);
    struct light_survey survey = {
        .facets = &facets, .field = field, .pool = pool, .cancelled = cancelled
    };
    if (!result && facets.shapes.count)
        result = fetch_or_trace(&survey, order);
    facets_finish(&facets);
    if (result < 0)
        light_field_finish(field);
    return result;
}

void trace_order_finish(struct trace_order *order)
{
    for (size_t i = 0; i < order->sources.count; i++)
        facet_source_finish(&order->sources.items[i]);
    ARRAY_FINISH(&order->sources);
}
