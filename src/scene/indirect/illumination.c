/* A field is used only while every draw that it was traced with is still where it was. Other
 * changes let it stay until the next is ready: a part that appears is merely not in it yet, and
 * after a change of colour its bounces are shown grey. Where there is none to show meanwhile, a
 * draft comes first. Each field fades in from the one before it. */
#include "scene/indirect/illumination.h"

#include <errno.h>

#include "base/clock.h"
#include "base/hash.h"
#include "base/log.h"
#include "scene/indirect/body.h"
#include "scene/indirect/density.h"
#include "scene/indirect/job.h"
#include "scene/rig.h"

/* Changes come in bursts, and the first picture has the CPU to itself. */
static const double SETTLE_SECONDS = 0.1;
static const double POLL_SECONDS = 0.1, FADE_SECONDS = 0.5;

enum { MEDIUM_EFFORT_PIXELS = 40000, FULL_EFFORT_PIXELS = 250000 };

/* A field, and what it is of. A zeroed one is of nothing. */
struct traced_body {
    struct trace_job *job;
    uint64_t state; /* a draft's is not the one that was wanted */
    ARRAY(struct body_part) parts;
    struct affine to_box;
    bool is_grey; /* as in struct placed_field */
};

struct illumination {
    struct scene_attachment attachment; /* first, so that each leads to the other */
    struct rigid_body body;
    uint64_t inputs; /* of the scene, when the body was last updated */
    enum trace_effort effort;
    struct traced_body leaving, shown, coming;
    double changed_at, shown_at;

    struct density *density;
    uint64_t density_identity, density_state;
};

static void traced_body_finish(struct traced_body *traced)
{
    trace_job_destroy(traced->job);
    ARRAY_FINISH(&traced->parts);
    *traced = (struct traced_body){ 0 };
}

static void destroy(struct scene_attachment *attachment)
{
    struct illumination *illumination = (struct illumination *)attachment;
    traced_body_finish(&illumination->coming);
    traced_body_finish(&illumination->shown);
    traced_body_finish(&illumination->leaving);
    body_finish(&illumination->body);
    density_destroy(illumination->density);
    free(illumination);
}

static void switch_off(struct scene *scene)
{
    if (!scene->illumination)
        return;
    destroy(scene->illumination);
    scene->illumination = NULL;
    scene->indirect = (struct indirect_light){ .revision = scene->indirect.revision + 1 };
}

/* Materials and surroundings are changed without a touch. */
static uint64_t hash_inputs(const struct scene *scene)
{
    const struct surroundings *surroundings = &scene->surroundings;
    const double sky[] = { surroundings->environment, surroundings->rotation,
                           surroundings->follows_camera };
    uint64_t hash =
        hash_bytes(hash_word(scene->identity, scene->rig->touch_count), sky, sizeof sky);
    for (size_t i = 0; i < scene->materials.count; i++) {
        const struct material *material = &scene->materials.items[i];
        hash = hash_word(hash, material->model << 2 | material_stops_light(material) << 1 |
                                   material->double_sided);
        hash = hash_bytes(hash, &material->color, sizeof material->color);
        hash = hash_bytes(hash, &material->pattern.color, sizeof material->pattern.color);
    }
    return hash;
}

static uint64_t wanted_state(const struct illumination *illumination)
{
    return illumination->body.state ? hash_word(illumination->body.state, illumination->effort) : 0;
}

static bool is_still_true(const struct traced_body *traced, const struct rigid_body *body)
{
    for (size_t i = 0; i < traced->parts.count; i++)
        if (traced->parts.items[i].shape &&
            (i >= body->parts.count || traced->parts.items[i].shape != body->parts.items[i].shape))
            return false;
    return true;
}

/* Drops a field that has gone stale, or notes whether its colours have. */
static void match_body(struct traced_body *traced, const struct rigid_body *body)
{
    if (!is_still_true(traced, body))
        traced_body_finish(traced);
    traced->is_grey = false;
    for (size_t i = 0; i < traced->parts.count; i++) {
        const struct body_part *part = &traced->parts.items[i];
        traced->is_grey |= part->shape && part->paint && part->paint != body->parts.items[i].paint;
    }
}

/* Tells the draws whether they are in the field that stays. */
static void match_shown(struct illumination *illumination, struct scene *scene)
{
    struct traced_body *shown = &illumination->shown;
    const struct body_part *parts = illumination->body.parts.items;
    match_body(shown, &illumination->body);
    match_body(&illumination->leaving, &illumination->body);
    uint64_t revision = shown->state;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const bool is_in_field = i < shown->parts.count && shown->parts.items[i].shape;
        scene->draws.items[i].is_traced = shown->job ? is_in_field : parts[i].shape != 0;
        revision = hash_word(revision, scene->draws.items[i].is_traced);
    }
    scene->indirect.revision = hash_word(revision, shown->is_grey);
}

static int follow_scene(struct illumination *illumination, struct scene *scene, double now)
{
    const uint64_t inputs = hash_inputs(scene), before = illumination->body.state;
    if (inputs == illumination->inputs && now < illumination->body.calm_at)
        return 0;
    if (body_update(&illumination->body, scene, now))
        return -ENOMEM;
    illumination->inputs = inputs;
    if (illumination->body.state != before)
        illumination->changed_at = now;
    match_shown(illumination, scene);
    return 0;
}

static int place_order(struct illumination *illumination, const struct scene *scene,
                       const struct illumination_request *request)
{
    struct traced_body *coming = &illumination->coming;
    const struct rigid_body *body = &illumination->body;
    coming->state = wanted_state(illumination);
    coming->job = calloc(1, sizeof *coming->job);
    if (!coming->job || !ARRAY_RESERVE(&coming->parts, body->parts.count))
        return -ENOMEM;
    coming->parts.count = body->parts.count;
    memcpy(coming->parts.items, body->parts.items, body->parts.count * sizeof *body->parts.items);
    coming->job->order.effort = illumination->effort;
    coming->job->order.takes_draft =
        (!request->waits || request->takes_draft) && !illumination->shown.job;
    coming->job->order.store = (struct field_store *)scene->field_store;
    return body_write_order(body, scene, &coming->job->order, &coming->to_box);
}

static void show_coming(struct illumination *illumination, struct scene *scene, double now)
{
    const int status = illumination->coming.job->status;
    if (status == TRACED_DRAFT)
        illumination->coming.state = ~illumination->coming.state;
    if (status < 0)
        log_warning("no global illumination: %s",
                    status == -E2BIG ? "the scene has too many triangles" : strerror(-status));
    illumination->shown_at = now;
    traced_body_finish(&illumination->leaving);
    illumination->leaving = illumination->shown;
    illumination->shown = illumination->coming;
    illumination->coming = (struct traced_body){ 0 };
    trace_order_finish(&illumination->shown.job->order);
    match_shown(illumination, scene);
}

static double fade_share(const struct illumination *illumination, double now)
{
    return illumination->shown.job ? fmin((now - illumination->shown_at) / FADE_SECONDS, 1) : 1;
}

/* A job that is no longer wanted is told so, and left to end by itself. A caller who waits does
 * not wait for one in the background, which gives way to everything. */
static void collect_job(struct illumination *illumination, struct scene *scene, bool waits,
                        double now)
{
    struct trace_job *job = illumination->coming.job;
    if (!job)
        return;
    if (illumination->coming.state != wanted_state(illumination) || (waits && !job->done))
        job->cancelled = true;
    if (waits)
        trace_job_wait(job);
    if (job->done && job->cancelled)
        traced_body_finish(&illumination->coming);
    else if (job->done && (waits || fade_share(illumination, now) == 1))
        show_coming(illumination, scene, now);
}

static bool lacks_field(const struct illumination *illumination)
{
    return wanted_state(illumination) && wanted_state(illumination) != illumination->shown.state;
}

static int advance_tracing(struct illumination *illumination, struct scene *scene,
                           const struct illumination_request *request, double now)
{
    collect_job(illumination, scene, request->waits, now);
    if (illumination->coming.job || !lacks_field(illumination) ||
        (!request->waits && now < illumination->changed_at + SETTLE_SECONDS))
        return 0;
    if (place_order(illumination, scene, request))
        return -ENOMEM;
    if (request->waits)
        trace_job_run(illumination->coming.job, request->pool);
    else
        trace_job_start(illumination->coming.job, pool_size(request->pool));
    collect_job(illumination, scene, request->waits, now);
    return 0;
}

static struct placed_field place_field(const struct traced_body *traced,
                                       const struct rigid_body *body, const struct scene *scene)
{
    if (!traced->job || !traced->job->field.cells)
        return (struct placed_field){ 0 };
    const double scale = traced->job->field.shape.resolution;
    const struct affine to_lattice = { { { scale, 0, 0, FIELD_MARGIN },
                                         { 0, scale, 0, FIELD_MARGIN },
                                         { 0, 0, scale, FIELD_MARGIN } } };
    const struct affine to_rest = body_to_rest(body, scene);
    const struct affine to_box = affine_multiply(&traced->to_box, &to_rest);
    return (struct placed_field){ &traced->job->field, affine_multiply(&to_lattice, &to_box),
                                  traced->is_grey };
}

static void publish_fields(struct illumination *illumination, struct scene *scene, double now)
{
    struct indirect_light *indirect = &scene->indirect;
    const double share = fade_share(illumination, now);
    if (share == 1)
        traced_body_finish(&illumination->leaving);
    indirect->latest = place_field(&illumination->shown, &illumination->body, scene);
    indirect->earlier = place_field(&illumination->leaving, &illumination->body, scene);
    indirect->strength = indirect->latest.field ? (float)(share * share * (3 - 2 * share)) : 0;
}

static int publish_density(struct illumination *illumination, struct scene *scene)
{
    if (!illumination->body.leaves_out) {
        scene->indirect.density = (struct density_grid){ 0 };
        illumination->density_state = 0;
        return 0;
    }
    if (illumination->density_identity != scene->identity) {
        density_destroy(illumination->density);
        illumination->density = density_create(scene);
        illumination->density_identity = scene->identity;
    }
    if (!illumination->density)
        return -ENOMEM;
    const uint64_t state =
        hash_word(hash_word(illumination->inputs, scene->pose_revision), scene->indirect.revision);
    if (state != illumination->density_state)
        density_update(illumination->density, scene, &scene->indirect.density);
    illumination->density_state = state;
    return 0;
}

static struct illumination *illumination_of(struct scene *scene)
{
    struct illumination *illumination = (struct illumination *)scene->illumination;
    if (illumination || !(illumination = calloc(1, sizeof *illumination)))
        return illumination;
    illumination->attachment.destroy = destroy;
    scene->illumination = &illumination->attachment;
    return illumination;
}

double scene_illuminate(struct scene *scene, const struct illumination_request *request)
{
    const bool is_on = scene->settings.global_illumination && scene->rig->ready &&
                       scene->surroundings.environment != NONE;
    struct illumination *illumination = is_on ? illumination_of(scene) : NULL;
    if (!illumination) {
        switch_off(scene);
        return INFINITY;
    }
    const double now = clock_seconds();
    const enum trace_effort effort =
        (request->pixels >= MEDIUM_EFFORT_PIXELS) + (request->pixels >= FULL_EFFORT_PIXELS);
    illumination->effort = MAX(illumination->effort, effort);
    if (follow_scene(illumination, scene, now) ||
        advance_tracing(illumination, scene, request, now) ||
        publish_density(illumination, scene)) {
        switch_off(scene);
        return INFINITY;
    }
    if (request->waits)
        illumination->shown_at = -INFINITY;
    publish_fields(illumination, scene, now);
    if (scene->indirect.latest.field && scene->indirect.strength < 1)
        return 0;
    return illumination->coming.job || lacks_field(illumination) ? POLL_SECONDS
                                                                 : illumination->body.calm_at - now;
}

bool scene_is_tracing(const struct scene *scene)
{
    const struct illumination *illumination = (const struct illumination *)scene->illumination;
    return illumination && illumination->coming.job && !illumination->coming.job->done;
}
