#include "fleet/wall/motion.h"

/* A frame to interpolate across, and two for the way through the broker. */
static const double DELAY_SECONDS = 0.05;
/* A clip that began on all boxes for the same cause is never further apart than this. */
static const double SAME_START_SECONDS = 0.5;

void wall_motion_init(struct wall_motion *motion, struct wall_box *box)
{
    motion->box = box;
    motion->view = kiosk_scene_view(box->member->kiosk);
}

void wall_motion_finish(struct wall_motion *motion)
{
    motion->view->shown = NULL;
}

static void add_own(struct wall_motion *motion, const struct wall_moment *moment)
{
    moment_track_add(&motion->track, moment);
    if (box_leads(motion->box))
        box_send(motion->box, NULL, "moment", moment_write(moment));
}

void wall_motion_restart(struct wall_motion *motion, double start, bool is_afresh)
{
    const struct wall_clock *clock = &motion->box->clock;
    motion->scene_start = start;
    motion->is_led = false;
    if (is_afresh) {
        motion->view->clock.origin = wall_clock_to_local(clock, start);
        motion->track.count = 0;
    }
    const struct wall_moment *last = moment_track_last(&motion->track);
    const struct wall_moment moment =
        moment_of_view(motion->view, clock, last ? fmax(start, last->time) : start);
    add_own(motion, &moment);
}

void wall_motion_take(struct wall_motion *motion, const json_t *value)
{
    struct wall_moment moment;
    if (!moment_read(&moment, value) || moment.time < motion->scene_start - 1e-6)
        return;
    const struct wall_moment *last = moment_track_last(&motion->track);
    if (!last || !moments_agree(last, &moment))
        kiosk_request_frame(motion->box->member->kiosk);
    moment_track_add(&motion->track, &moment);
    moment_apply(&moment, &motion->box->clock, motion->view);
    motion->is_led = true;
}

/* A view that has not changed is given its moment back, which keeps it to the wall's rate. */
void wall_motion_record(struct wall_motion *motion, bool is_in_step, double now)
{
    const struct wall_clock *clock = &motion->box->clock;
    const struct wall_moment *last = moment_track_last(&motion->track);
    if (!last)
        return;
    const struct wall_moment own =
        moment_of_view(motion->view, clock, fmax(wall_clock_read(clock, now), motion->scene_start));
    motion->is_led &= is_in_step;
    if (motion->is_led || moments_agree(last, &own))
        moment_apply(last, clock, motion->view);
    else
        add_own(motion, &own);
}

static void align_clip(struct scene *scene, const struct wall_moment *moment)
{
    if (moment->clip == NONE || (size_t)moment->clip >= scene->clips.count)
        return;
    struct clip *clip = &scene->clips.items[moment->clip];
    if (clip->start != moment->clip_start &&
        fabs(clip->start - moment->clip_start) < SAME_START_SECONDS) {
        clip->start = moment->clip_start;
        scene_touch(scene);
    }
}

void wall_motion_show(struct wall_motion *motion, double now)
{
    struct scene_view *view = motion->view;
    const struct wall_moment *last = moment_track_last(&motion->track);
    if (!last || !view->scene)
        return;
    struct wall_clock late = motion->box->clock;
    late.offset -= DELAY_SECONDS;
    const double time = wall_clock_read(&late, now);
    const struct wall_moment moment = moment_track_at(&motion->track, time);
    struct scene_view shown = *view;
    moment_apply(&moment, &late, &shown);
    motion->shown.scene_time = scene_clock_read(&moment.clock, time);
    memcpy(motion->shown.rigs, shown.rigs, sizeof shown.rigs);
    motion->shown_at = now;
    view->shown = &motion->shown;
    if (motion->is_led)
        align_clip(view->scene, last);
    if (!scene_view_is_moving(view, now) &&
        (time < last->time || scene_view_is_moving(&shown, now)))
        kiosk_request_frame(motion->box->member->kiosk);
}

void wall_motion_describe(const struct wall_motion *motion, json_t *report)
{
    const struct wall_moment *last = moment_track_last(&motion->track);
    if (last)
        json_object_set_new(report, "moment", moment_write(last));
}
