/* Direct light is summed over the rays that reached the sky, and kept as a share of the sum over
 * all. An open surface therefore gets exactly 1, however few the rays. Bounces then follow the hits
 * from cell to cell. Four turns of the environment go through at a time. */
#include "scene/indirect/transport.h"

#include <errno.h>

#include "scene/indirect/blur.h"
#include "scene/indirect/rays.h"

enum { TURNS_AT_ONCE = 4, BOUNCES = 6 };

/* A patch of the sky is shared among the directions that lie within so many of their spacings. */
static const double SKY_BLUR = 1.25;

struct turned_color {
    float4 channels[3];
};

struct cell_light {
    struct turned_color direct, unshaded, bounced;
};

struct light_transport {
    const struct light_survey *survey;
    uint32_t first_turn;
    bool is_last_bounce;
    struct turned_color sky[SURVEY_SETS][SURVEY_MOST_RAYS][2]; /* along each axis, and against it */
    uint32_t blur_pass;
    struct cell_light *cells;
    union { /* what the cells hand to one another in a step */
        struct turned_color *passed;
        struct cell_light *blurred;
    };
};

static void add_scaled(struct turned_color *sum, const struct turned_color *color, float factor)
{
    sum->channels[0] += color->channels[0] * factor;
    sum->channels[1] += color->channels[1] * factor;
    sum->channels[2] += color->channels[2] * factor;
}

static void share_patch(struct light_transport *transport, const float direction[3],
                        struct color flux, uint32_t lane)
{
    const struct light_survey *survey = transport->survey;
    const uint32_t count = survey->ray_count * SURVEY_SETS;
    const float edge = (float)cos(SKY_BLUR * sqrt(2 * M_PI / count));
    float cosines[SURVEY_SETS * SURVEY_MOST_RAYS], total = 0;
    for (uint32_t i = 0; i < count; i++) {
        cosines[i] = dot3(survey->axes[i % SURVEY_SETS][i / SURVEY_SETS], direction);
        total += MAX(fabsf(cosines[i]) - edge, 0);
    }
    for (uint32_t i = 0; i < count; i++) {
        if (fabsf(cosines[i]) <= edge)
            continue;
        const struct color part =
            color_scale(flux, (fabsf(cosines[i]) - edge) * SURVEY_SETS / (total * (float)M_PI));
        float4 *channels =
            transport->sky[i % SURVEY_SETS][i / SURVEY_SETS][cosines[i] < 0].channels;
        channels[0][lane] += part.r;
        channels[1][lane] += part.g;
        channels[2][lane] += part.b;
    }
}

static void turn_sky(struct light_transport *transport, const struct traced_sky *sky)
{
    memset(transport->sky, 0, sizeof transport->sky);
    for (uint32_t lane = 0; lane < MIN(sky->turn_count, TURNS_AT_ONCE); lane++) {
        const double angle = sky->angle + 2 * M_PI * (transport->first_turn + lane) / FIELD_TURNS;
        const float cosine = (float)cos(angle), sine = (float)sin(angle);
        for (uint32_t i = 0; i < ENVIRONMENT_PATCHES; i++) {
            const float *d = sky->patches[i].direction;
            const float turned[] = { cosine * d[0] + sine * d[2], d[1],
                                     cosine * d[2] - sine * d[0] };
            share_patch(transport, turned, sky->patches[i].flux, lane);
        }
    }
}

static void gather_direct(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_survey *survey = transport->survey;
    const struct surfel *surfel = &survey->surfels[cell];
    const struct cell_sight *sight = &survey->sights[cell];
    const uint32_t set = surfel_set(surfel);
    struct turned_color all = { 0 }, open = { 0 };
    for (uint32_t ray = 0; sight->ray_count == survey->ray_count && ray < sight->ray_count; ray++) {
        const float *axis = survey->axes[set][ray], sense = ray_sense(surfel, axis);
        const float cosine = MAX(dot3(surfel->normal, axis) * sense, 0);
        const struct turned_color *sky = &transport->sky[set][ray][sense < 0];
        add_scaled(&all, sky, cosine);
        add_scaled(&open, sky, cosine * (float)(int)(sight->open >> ray & 1));
    }
    transport->cells[cell] = (struct cell_light){ .direct = open, .unshaded = all };
}

/* A buried cell stands for the part of its square that shows. */
static void pass_on_reflected(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_survey *survey = transport->survey;
    const int32_t *neighbours = survey->sights[cell].neighbours;
    int32_t lit = neighbours[NEIGHBOURS / 2];
    for (int i = 0; i < NEIGHBOURS && lit == NONE; i++)
        lit = neighbours[i];
    const struct cell_light *light = &transport->cells[lit == NONE ? cell : (uint32_t)lit];
    const struct color albedo = survey->facets->looks.items[survey->surfels[cell].facet].albedo;
    const float factors[] = { albedo.r, albedo.g, albedo.b };
    for (int i = 0; i < 3; i++)
        transport->passed[cell].channels[i] =
            (light->direct.channels[i] + light->bounced.channels[i]) * factors[i];
}

/* The last bounce evens out the others, so for those the scouts will do. */
static void gather_bounced(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_survey *survey = transport->survey;
    const struct cell_sight *sight = &survey->sights[cell];
    const uint32_t count = transport->is_last_bounce ? sight->ray_count : SURVEY_SCOUTS;
    const uint32_t cosines = transport->is_last_bounce ? sight->cosines : sight->scout_cosines;
    const uint32_t *hits = &survey->hits[(size_t)cell * survey->ray_count];
    struct turned_color sum = { 0 }, mean = { 0 };
    const uint64_t sent = sight->is_buried ? 0 : UINT64_MAX >> (SURVEY_MOST_RAYS - count);
    for (uint64_t left = sent & ~sight->open; left; left &= left - 1) {
        const uint32_t hit = hits[__builtin_ctzll(left)];
        add_scaled(&sum, &transport->passed[hit >> HIT_CELL_SHIFT], (float)(int)(hit & HIT_COSINE));
    }
    add_scaled(&mean, &sum, 1 / (float)MAX(cosines, 1));
    transport->cells[cell].bounced = mean;
}

static void pass_on_bounced(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    transport->passed[cell] = transport->cells[cell].bounced;
}

/* These weights take equally from the four sets of axes. */
static void blur_bounced(void *data, uint32_t cell)
{
    static const float weights[NEIGHBOURS] = { 1, 2, 1, 2, 4, 2, 1, 2, 1 };
    const struct light_transport *transport = data;
    const int32_t *neighbours = transport->survey->sights[cell].neighbours;
    struct turned_color sum = { 0 }, mean = { 0 };
    float total = 0;
    for (int i = 0; i < NEIGHBOURS; i++) {
        if (neighbours[i] != NONE) {
            add_scaled(&sum, &transport->passed[neighbours[i]], weights[i]);
            total += weights[i];
        }
    }
    add_scaled(&mean, &sum, 1 / MAX(total, 1));
    transport->cells[cell].bounced = mean;
}

static void add_light(struct cell_light *sum, const struct cell_light *light, float factor)
{
    add_scaled(&sum->direct, &light->direct, factor);
    add_scaled(&sum->unshaded, &light->unshaded, factor);
    add_scaled(&sum->bounced, &light->bounced, factor);
}

static void blur_widely(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct blur_taps taps = blur_find_taps(transport->survey, cell, transport->blur_pass);
    if (taps.share == 0) {
        transport->blurred[cell] = transport->cells[cell];
        return;
    }
    struct cell_light sum = { 0 };
    add_light(&sum, &transport->cells[cell], 1 - 2 * taps.share);
    add_light(&sum, &transport->cells[taps.cells[0]], taps.share);
    add_light(&sum, &transport->cells[taps.cells[1]], taps.share);
    transport->blurred[cell] = sum;
}

/* The cells around a corner that may be mixed; failing those, any that are near. Rescuers come
 * last, since the cells next door mix none into the same corner, and the square would show. */
static uint32_t list_around(const struct cell_sight *sight, uint32_t corner, int32_t around[4])
{
    uint32_t count = 0;
    for (uint32_t rescued = 0; rescued < 2 && count == 0; rescued++) {
        for (uint32_t i = 0; i < 4; i++) {
            const uint32_t which = corner % 2 + i % 2 + (corner / 2 + i / 2) * 3;
            around[count] = sight->neighbours[which];
            count += around[count] != NONE && (sight->rescuers >> which & 1) == rescued;
        }
    }
    for (uint32_t i = 0; i < NEIGHBOURS && count == 0; i++) {
        around[0] = sight->neighbours[i];
        count = around[0] != NONE;
    }
    return count;
}

static int4 root_bytes(float4 value)
{
    value = min4(max4(value, all4(0)), all4(1));
    const float4 roots = { sqrtf(value[0]), sqrtf(value[1]), sqrtf(value[2]), sqrtf(value[3]) };
    return __builtin_convertvector(roots * 255 + 0.5f, int4);
}

/* Returns the share of the channel that loses most. The rest of the others goes with the bounces,
 * which is how the shadow of a warm lamp comes out blue. */
static float4 mix_corner(const struct light_transport *transport, const int32_t *around,
                         uint32_t count, struct turned_color *added)
{
    struct cell_light sum = { 0 };
    for (uint32_t i = 0; i < count; i++)
        add_light(&sum, &transport->cells[around[i]], 1);
    float4 share = all4(1);
    for (int i = 0; i < 3; i++)
        share = min4(select4(sum.unshaded.channels[i] > 0,
                             sum.direct.channels[i] / (sum.unshaded.channels[i] + 1e-30f), all4(1)),
                     share);
    const float scale = 1 / ((float)MAX(count, 1) * transport->survey->field->shape.brightest);
    for (int i = 0; i < 3; i++)
        added->channels[i] =
            (sum.bounced.channels[i] + sum.direct.channels[i] - share * sum.unshaded.channels[i]) *
            scale;
    return select4(sum.direct.channels[0] + sum.direct.channels[1] + sum.direct.channels[2] > 0,
                   share, all4(0));
}

static void store_light(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_field *field = transport->survey->field;
    for (uint32_t corner = 0; corner < 4; corner++) {
        int32_t around[4];
        const uint32_t count = list_around(&transport->survey->sights[cell], corner, around);
        struct turned_color added;
        const float4 share = mix_corner(transport, around, count, &added);
        const int4 colors = root_bytes(added.channels[0]) | root_bytes(added.channels[1]) << 8 |
                            root_bytes(added.channels[2]) << 16;
        const int4 shares = root_bytes(share);
        for (uint32_t lane = 0; lane < MIN(field->shape.turn_count, TURNS_AT_ONCE); lane++)
            field->cells[(transport->first_turn + lane) * field->shape.cell_count + cell][corner] =
                (uint32_t)colors[lane] | (uint32_t)shares[lane] << 24;
    }
}

/* Uses the first channel of `passed`. */
static void find_opening(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_survey *survey = transport->survey;
    const struct surfel *surfel = &survey->surfels[cell];
    float4 sum = { 0 };
    float all = 1e-6f;
    for (uint32_t i = 0; i < survey->sights[cell].ray_count; i++) {
        const float *axis = survey->axes[surfel_set(surfel)][i], sense = ray_sense(surfel, axis);
        const float cosine = MAX(dot3(surfel->normal, axis) * sense, 0);
        all += cosine;
        sum += (float4){ axis[0] * sense, axis[1] * sense, axis[2] * sense, 1 } *
               (cosine * (float)(int)(survey->sights[cell].open >> i & 1));
    }
    transport->passed[cell].channels[0] = sum / all;
}

static void store_opening(void *data, uint32_t cell)
{
    const struct light_transport *transport = data;
    const struct light_field *field = transport->survey->field;
    for (uint32_t corner = 0; corner < 4; corner++) {
        int32_t around[4];
        const uint32_t count = list_around(&transport->survey->sights[cell], corner, around);
        float4 mean = { 0 };
        for (uint32_t i = 0; i < count; i++)
            mean += transport->passed[around[i]].channels[0] / (float)count;
        const float scale =
            127 / sqrtf(mean[0] * mean[0] + mean[1] * mean[1] + mean[2] * mean[2] + 1e-9f);
        uint32_t word = (uint32_t)(MIN(mean[3], 1) * 255 + 0.5f) << 24;
        for (int axis = 0; axis < 3; axis++)
            word |= (uint32_t)(mean[axis] * scale + 128) << 8 * axis;
        field->cells[field->shape.turn_count * field->shape.cell_count + cell][corner] = word;
    }
}

static void light_turns(struct light_transport *transport)
{
    const struct light_survey *survey = transport->survey;
    survey_each_cell(survey, gather_direct, transport);
    /* Rays may hit the cell of the empty columns. */
    transport->passed[survey->count] = (struct turned_color){ 0 };
    for (int i = 0; i < BOUNCES; i++) {
        transport->is_last_bounce = i == BOUNCES - 1;
        survey_each_cell(survey, pass_on_reflected, transport);
        survey_each_cell(survey, gather_bounced, transport);
    }
    survey_each_cell(survey, pass_on_bounced, transport);
    survey_each_cell(survey, blur_bounced, transport);
    for (transport->blur_pass = 0; transport->blur_pass < BLUR_PASSES; transport->blur_pass++) {
        survey_each_cell(survey, blur_widely, transport);
        struct cell_light *before = transport->cells;
        transport->cells = transport->blurred;
        transport->blurred = before;
    }
    survey_each_cell(survey, store_light, transport);
}

/* Twice the sky's mean radiance, which only a white cleft that faces a lone lamp exceeds. */
static float brightest_bounce(const struct traced_sky *sky)
{
    float flux = 1e-9f;
    for (uint32_t i = 0; i < ENVIRONMENT_PATCHES; i++)
        flux += color_brightest(sky->patches[i].flux);
    return flux / (float)(2 * M_PI);
}

static void open_last_cell(const struct light_field *field)
{
    for (uint32_t page = 0; page <= field->shape.turn_count; page++)
        for (int corner = 0; corner < 4; corner++)
            field->cells[(page + 1) * field->shape.cell_count - 1][corner] =
                page < field->shape.turn_count ? 0xff000000 : 0xff808080;
}

int transport_light(const struct light_survey *survey, const struct traced_sky *sky)
{
    struct light_field *field = survey->field;
    field->shape.turn_count = sky->turn_count;
    field->shape.brightest = brightest_bounce(sky);
    field->cells = allocate_uncleared(field_cell_bytes(&field->shape), 1);
    struct light_transport transport = {
        .survey = survey,
        .cells = allocate_uncleared(survey->count + 1, sizeof *transport.cells),
        .blurred = allocate_uncleared(survey->count + 1, sizeof *transport.blurred),
    };
    const bool allocated = field->cells && transport.cells && transport.blurred;
    if (allocated) {
        for (; transport.first_turn < sky->turn_count; transport.first_turn += TURNS_AT_ONCE) {
            turn_sky(&transport, sky);
            light_turns(&transport);
        }
        survey_each_cell(survey, find_opening, &transport);
        survey_each_cell(survey, store_opening, &transport);
        open_last_cell(field);
        field_widen(field);
    }
    free(transport.cells);
    free(transport.blurred);
    return !allocated ? -ENOMEM : *survey->cancelled ? -ECANCELED : 0;
}
