#include "fleet/wall/moment.h"

#include <assert.h>

#include "fleet/wall/box.h"

static const double DRIFT_SECONDS = 1e-3;
/* Across a longer gap, one box may not yet have the later moment when another has. */
static const double LONGEST_BLEND_SECONDS = 0.04;

#define RIG(field) offsetof(struct camera_rig, field)
#define FROM(field) RIG(flight_from.field)
/* The first two are times. */
static const size_t rig_numbers[] = {
    RIG(flight_start), RIG(flight_end), RIG(turntable), RIG(yaw),       RIG(pitch),
    RIG(distance),     RIG(pan.x),      RIG(pan.y),     RIG(pan.z),     FROM(eye.x),
    FROM(eye.y),       FROM(eye.z),     FROM(target.x), FROM(target.y), FROM(target.z),
    FROM(up.x),        FROM(up.y),      FROM(up.z),     FROM(fov),      FROM(height),
    FROM(far),         FROM(shift[0]),  FROM(shift[1]),
};
enum { RIG_TIMES = 2 };

static double rig_number(const struct camera_rig *rig, size_t index)
{
    double number;
    memcpy(&number, (const char *)rig + rig_numbers[index], sizeof number);
    return number;
}

struct wall_moment moment_of_view(const struct scene_view *view, const struct wall_clock *clock,
                                  double time)
{
    struct wall_moment moment = { time, view->clock, .rig_count = view->viewport_count,
                                  .walking = view->walking, .clip = NONE };
    moment.clock.origin = wall_clock_read(clock, view->clock.origin);
    for (size_t i = 0; i < moment.rig_count; i++) {
        moment.rigs[i] = view->rigs[i];
        moment.rigs[i].flight_start = wall_clock_read(clock, view->rigs[i].flight_start);
        moment.rigs[i].flight_end = wall_clock_read(clock, view->rigs[i].flight_end);
    }
    for (size_t i = 0; view->scene && i < view->scene->clips.count; i++) {
        const struct clip *clip = &view->scene->clips.items[i];
        if (clip->playing && clip->start > moment.clip_start) {
            moment.clip = (int32_t)i;
            moment.clip_start = clip->start;
        }
    }
    return moment;
}

void moment_apply(const struct wall_moment *moment, const struct wall_clock *clock,
                  struct scene_view *view)
{
    view->clock = moment->clock;
    view->clock.origin = wall_clock_to_local(clock, moment->clock.origin);
    view->walking = moment->walking;
    for (size_t i = 0; i < moment->rig_count; i++) {
        view->rigs[i] = moment->rigs[i];
        view->rigs[i].flight_start = wall_clock_to_local(clock, moment->rigs[i].flight_start);
        view->rigs[i].flight_end = wall_clock_to_local(clock, moment->rigs[i].flight_end);
    }
}

static bool have_same_course(const struct camera_rig *a, const struct camera_rig *b)
{
    return a->camera == b->camera && a->held == b->held &&
           a->other_projection == b->other_projection &&
           fabs(a->flight_end - b->flight_end) < DRIFT_SECONDS;
}

static bool rigs_agree(const struct camera_rig *a, const struct camera_rig *b)
{
    for (size_t i = RIG_TIMES; i < COUNT_OF(rig_numbers); i++)
        if (rig_number(a, i) != rig_number(b, i))
            return false;
    return have_same_course(a, b);
}

bool moments_agree(const struct wall_moment *a, const struct wall_moment *b)
{
    bool agree = a->clock.state == b->clock.state && a->clock.paused_at == b->clock.paused_at &&
                 fabs(a->clock.origin - b->clock.origin) < DRIFT_SECONDS &&
                 a->rig_count == b->rig_count && a->walking == b->walking && a->clip == b->clip &&
                 a->clip_start == b->clip_start;
    for (size_t i = 0; agree && i < a->rig_count; i++)
        agree = rigs_agree(&a->rigs[i], &b->rigs[i]);
    return agree;
}

static json_t *write_rig(const struct camera_rig *rig)
{
    json_t *numbers = json_array();
    for (size_t i = 0; i < COUNT_OF(rig_numbers); i++)
        json_array_append_new(numbers, json_real(rig_number(rig, i)));
    return json_pack("[ibbbo]", rig->camera, rig->held, rig->other_projection,
                     rig->flight_from.projection == PROJECTION_ORTHOGRAPHIC, numbers);
}

json_t *moment_write(const struct wall_moment *moment)
{
    json_t *rigs = json_array();
    for (size_t i = 0; i < moment->rig_count; i++)
        json_array_append_new(rigs, write_rig(&moment->rigs[i]));
    return json_pack("{sf sb sf sf sb si sf so}", "time", moment->time, "paused",
                     scene_clock_is_paused(&moment->clock), "origin", moment->clock.origin,
                     "paused_at", moment->clock.paused_at, "walking", moment->walking, "clip",
                     moment->clip, "clip_start", moment->clip_start, "rigs", rigs);
}

static bool read_rig(struct camera_rig *rig, json_t *value)
{
    int held, other_projection, was_parallel;
    json_t *numbers;
    if (json_unpack(value, "[ibbbo]", &rig->camera, &held, &other_projection, &was_parallel,
                    &numbers) < 0)
        return false;
    rig->held = held;
    rig->other_projection = other_projection;
    rig->flight_from.projection = was_parallel ? PROJECTION_ORTHOGRAPHIC : PROJECTION_PERSPECTIVE;
    for (size_t i = 0; i < COUNT_OF(rig_numbers); i++) {
        const double number = number_or(json_array_get(numbers, i), NAN);
        if (isnan(number))
            return false;
        memcpy((char *)rig + rig_numbers[i], &number, sizeof number);
    }
    return rig->camera >= NONE && rig->distance > 0 && rig->flight_end >= rig->flight_start;
}

bool moment_read(struct wall_moment *moment, const json_t *value)
{
    const json_t *rigs = json_object_get(value, "rigs");
    *moment = (struct wall_moment){
        number_or(json_object_get(value, "time"), NAN),
        { json_is_true(json_object_get(value, "paused")) ? SCENE_CLOCK_PAUSED : SCENE_CLOCK_RUNNING,
          number_or(json_object_get(value, "origin"), NAN),
          number_or(json_object_get(value, "paused_at"), NAN) },
        .rig_count = json_array_size(rigs),
        .walking = json_is_true(json_object_get(value, "walking")),
        .clip = (int32_t)CLAMP(field_integer(value, "clip"), NONE, INT32_MAX),
        .clip_start = number_or(json_object_get(value, "clip_start"), NAN),
    };
    bool is_whole = !isnan(moment->time + moment->clock.origin + moment->clip_start) &&
                    moment->clock.paused_at >= 0 && moment->rig_count <= SCENE_MAX_VIEWPORTS;
    for (size_t i = 0; is_whole && i < moment->rig_count; i++)
        is_whole = read_rig(&moment->rigs[i], json_array_get(rigs, i));
    return is_whole;
}

void moment_track_add(struct moment_track *track, const struct wall_moment *moment)
{
    while (track->count > 0 && track->moments[track->count - 1].time >= moment->time)
        track->count--;
    if (track->count == TRACK_MOMENTS)
        memmove(track->moments, track->moments + 1, --track->count * sizeof *moment);
    track->moments[track->count++] = *moment;
}

static void blend(struct camera_rig *rig, const struct camera_rig *next, double share)
{
    if (!have_same_course(rig, next))
        return;
    rig->yaw += remainder(next->yaw - rig->yaw, 360) * share;
    rig->pitch += (next->pitch - rig->pitch) * share;
    rig->distance += (next->distance - rig->distance) * share;
    rig->pan = vec3_mix(rig->pan, next->pan, share);
}

struct wall_moment moment_track_at(const struct moment_track *track, double time)
{
    assert(track->count > 0);
    const struct wall_moment *last = moment_track_last(track), *before = last;
    while (before > track->moments && before->time > time)
        before--;
    struct wall_moment moment = *before;
    const double gap = before < last ? before[1].time - before->time : INFINITY;
    if (time > before->time && gap <= LONGEST_BLEND_SECONDS)
        for (size_t i = 0; i < MIN(moment.rig_count, before[1].rig_count); i++)
            blend(&moment.rigs[i], &before[1].rigs[i], (time - before->time) / gap);
    return moment;
}
