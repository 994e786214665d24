#include "fleet/wall/phases.h"

static const double UNSEEN_DEGREES = 1e-3, UNSEEN_SECONDS = 1e-3;

void wall_phases_finish(struct wall_phases *phases)
{
    json_decref(phases->spins);
    phases->spins = NULL;
}

/* Each is a node, a time of the scene, and its angle then. */
void wall_phases_describe(const struct wall_phases *phases, json_t *report)
{
    const struct guide *guide = phases->box->guide;
    const double time = kiosk_scene_time(guide->kiosk);
    json_t *spins = json_array();
    for (size_t i = 0; guide->scene && i < guide->scene->nodes.count; i++) {
        const struct node *node = &guide->scene->nodes.items[i];
        if (node->adjustment && node->motion.spin_phase != 0)
            json_array_append_new(
                spins,
                json_pack("[iff]", (int)i, time,
                          fmod(node->motion.spin_phase + node->motion.spin_speed * time, 360)));
    }
    json_object_set_new(report, "spins", spins);
}

/* The phase that would bring a node to the leader's angle, or NAN if it is there. */
static double find_phase(const struct scene *scene, const json_t *spin, size_t *node)
{
    *node = (size_t)json_integer_value(json_array_get(spin, 0));
    if (*node >= scene->nodes.count)
        return NAN;
    const struct motion *motion = &scene->nodes.items[*node].motion;
    const double time = number_or(json_array_get(spin, 1), NAN);
    const double phase =
        fmod(number_or(json_array_get(spin, 2), NAN) - motion->spin_speed * time, 360);
    return fabs(remainder(phase - motion->spin_phase, 360)) > UNSEEN_DEGREES ? phase : NAN;
}

void wall_phases_take(struct wall_phases *phases, const json_t *report)
{
    const struct guide *guide = phases->box->guide;
    json_t *spins = json_object_get(report, "spins");
    wall_phases_finish(phases);
    for (size_t i = 0, node; guide->scene && !phases->spins && i < json_array_size(spins); i++)
        if (!isnan(find_phase(guide->scene, json_array_get(spins, i), &node)))
            phases->spins = json_incref(spins);
    if (phases->spins)
        kiosk_request_frame(guide->kiosk);
}

/* The live values keep their start only while they think that something blinks. */
static void align_blinks(const struct wall_box *box)
{
    struct live *live = &box->guide->live;
    const double start = wall_clock_to_local(&box->clock, 0);
    if (!live->blinks) {
        live->next_blink = INFINITY;
    } else if (isfinite(live->next_blink) && fabs(live->blink_start - start) > UNSEEN_SECONDS) {
        live->next_blink = 0;
        kiosk_request_frame(box->guide->kiosk);
    }
    live->blink_start = start;
    live->blinks = true;
}

void wall_phases_update(struct wall_phases *phases, bool is_in_step)
{
    struct scene *scene = phases->box->guide->scene;
    for (size_t i = 0, node; scene && is_in_step && i < json_array_size(phases->spins); i++) {
        const double phase = find_phase(scene, json_array_get(phases->spins, i), &node);
        if (!isnan(phase)) {
            scene->nodes.items[node].motion.spin_phase = phase;
            scene_touch(scene);
        }
    }
    wall_phases_finish(phases);
    align_blinks(phases->box);
}
