#include "kiosk/stage/guide.h"

#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "kiosk/stage/tool_use.h"
#include "scene/tools/tools.h"

#define TAP_FLIGHT_SECONDS 1.2
#define IDLE_FLIGHT_SECONDS 2.5
#define LONGEST_TOUR_LAG_SECONDS 0.25
#define WARNING_STEP_SECONDS 0.05

static const struct exhibit *exhibit_of(const struct guide *guide)
{
    static const struct exhibit none = { .idle_seconds = -1 };
    return guide->scene && guide->scene->exhibit ? guide->scene->exhibit : &none;
}

static void wake(void *data)
{
    struct guide *guide = data;
    guide->is_due = true;
    kiosk_request_frame(guide->kiosk);
}

static void request_frame(void *kiosk)
{
    kiosk_request_frame(kiosk);
}

void guide_init(struct guide *guide, struct kiosk *kiosk)
{
    *guide = (struct guide){ kiosk, .hotspot = NONE, .lit_node = NONE, .clip = NONE };
    guide->last_input = kiosk_status(kiosk).last_input;
    loop_timer_init(&guide->timer, kiosk_loop(kiosk), wake, guide);
    loop_timer_init(&guide->warning_timer, kiosk_loop(kiosk), request_frame, kiosk);
    loop_timer_init(&guide->live_timer, kiosk_loop(kiosk), request_frame, kiosk);
}

void guide_finish(struct guide *guide)
{
    loop_timer_cancel(&guide->timer);
    loop_timer_cancel(&guide->warning_timer);
    loop_timer_cancel(&guide->live_timer);
    live_finish(&guide->live);
    highlight_finish(&guide->highlight);
}

const char *guide_hotspot_name(const struct guide *guide)
{
    return guide->hotspot == NONE ? NULL
                                  : guide->scene->exhibit->hotspots.items[guide->hotspot].name;
}

void guide_highlight(struct guide *guide, int32_t node)
{
    if (node == guide->lit_node)
        return;
    highlight_remove(&guide->highlight, guide->scene);
    if (highlight_prepare(&guide->highlight, guide->scene, node) < 0)
        log_error("out of memory for a highlight");
    highlight_apply(&guide->highlight, guide->scene, exhibit_of(guide)->theme.accent);
    guide->lit_node = node;
}

static void show_card(const struct guide *guide, bool visible)
{
    const struct exhibit *exhibit = guide->scene->exhibit;
    const struct hotspot *hotspot = &exhibit->hotspots.items[guide->hotspot];
    if (hotspot->card != NONE)
        exhibit->items.items[hotspot->card].visible = visible;
    control_announce(
        guide->control, "hotspot",
        json_pack("{so sb}", "name", json_text_or_null(hotspot->name), "open", visible));
}

void guide_close(struct guide *guide)
{
    if (guide->hotspot != NONE)
        show_card(guide, false);
    guide->hotspot = NONE;
    guide_highlight(guide, NONE);
}

static void go_home(struct guide *guide, double seconds)
{
    guide_close(guide);
    kiosk_fly_to(guide->kiosk, NONE, seconds);
    if (guide->scene->exhibit)
        choices_go_home(guide->scene->exhibit);
}

/* A tour does not leave its scene. */
static void act(struct guide *guide, int32_t index, bool is_touring)
{
    if (index == NONE)
        return;
    const struct action *action = &guide->scene->exhibit->actions.items[index];
    const double flight = is_touring ? IDLE_FLIGHT_SECONDS : TAP_FLIGHT_SECONDS;
    if (action->restores_all)
        live_restore_all(&guide->live, flight / 2);
    for (size_t i = 0; i < action->settings.count; i++)
        if (live_set(&guide->live, &action->settings.items[i], flight / 2, NULL, NULL) < 0)
            log_error("there is no room for another live value");
    if (action->step == STEP_HOME)
        go_home(guide, flight);
    if (action->view != NONE)
        kiosk_fly_to(guide->kiosk, action->view, flight);
    if (action->clip != NONE)
        scene_play_clip(guide->scene, action->clip, kiosk_scene_time(guide->kiosk));
    if (is_touring)
        return;
    tool_use_switch(guide, action->tool, flight / 2);
    choices_take(&guide->choices, guide->scene->exhibit, action);
    choices_apply(&guide->choices, guide->scene->exhibit);
    if (action->load)
        guide->tap_ticket = content_open(guide->content, action->load, ARRIVAL_FADE);
    else if (action->step == STEP_NEXT || action->step == STEP_PREVIOUS)
        content_step(guide->content, action->step == STEP_NEXT ? 1 : -1);
}

void guide_show_hotspot(struct guide *guide, int32_t hotspot)
{
    guide_close(guide);
    guide->hotspot = hotspot;
    if (hotspot != NONE)
        show_card(guide, true);
}

static void open_hotspot(struct guide *guide, int32_t index, bool is_touring)
{
    const struct exhibit *exhibit = guide->scene->exhibit;
    const struct hotspot *hotspot = &exhibit->hotspots.items[index];
    guide_show_hotspot(guide, index);
    if (hotspot->highlights)
        guide_highlight(guide, exhibit->pins.items[hotspot->pin].node);
    act(guide, hotspot->action, is_touring);
}

void guide_open_hotspot(struct guide *guide, int32_t hotspot)
{
    open_hotspot(guide, hotspot, false);
}

bool guide_cycle_hotspots(struct guide *guide, int direction)
{
    const struct exhibit *exhibit = exhibit_of(guide);
    const int32_t count = (int32_t)exhibit->hotspots.count;
    int32_t index = guide->hotspot == NONE && direction < 0 ? 0 : guide->hotspot;
    for (int32_t i = 0; i < count; i++) {
        index = (index + direction + count) % count;
        if (exhibit->hotspots.items[index].visible) {
            open_hotspot(guide, index, false);
            return true;
        }
    }
    return false;
}

/* The hotspot of the smallest whole part that the node belongs to. */
static int32_t hotspot_of_part(const struct guide *guide, int32_t node)
{
    const struct exhibit *exhibit = exhibit_of(guide);
    for (; node != NONE; node = guide->scene->nodes.items[node].parent) {
        for (size_t i = 0; i < exhibit->hotspots.count; i++) {
            const struct hotspot *hotspot = &exhibit->hotspots.items[i];
            const struct pin *pin = &exhibit->pins.items[hotspot->pin];
            if (hotspot->visible && pin->whole_part && pin->node == node)
                return (int32_t)i;
        }
    }
    return NONE;
}

void guide_press_item(struct guide *guide, int32_t index)
{
    struct exhibit *exhibit = guide->scene->exhibit;
    const struct overlay_item *item = &exhibit->items.items[index];
    if (item->hotspot == NONE)
        act(guide, choices_press(exhibit, index, guide->control), false);
    else if (item_is_card(item))
        guide_close(guide);
    else
        open_hotspot(guide, item->hotspot, false);
}

static void tap_part(struct guide *guide, int32_t node)
{
    const int32_t hotspot = hotspot_of_part(guide, node);
    const int32_t named = nearest_named_node(guide->scene, node);
    if (hotspot != NONE)
        open_hotspot(guide, hotspot, false);
    else
        guide_close(guide);
    if (exhibit_of(guide)->highlights && guide->lit_node == NONE)
        guide_highlight(guide, named != NONE ? named : node);
}

bool guide_tap(struct guide *guide, const struct input_event *event)
{
    if (!guide->scene)
        return false;
    const int32_t index = overlay_item_at(guide->overlay, (int32_t)event->x, (int32_t)event->y);
    if (index != NONE) {
        const struct overlay_item *item = &guide->scene->exhibit->items.items[index];
        guide_announce_tap(guide, event, item->name, NULL);
        guide_press_item(guide, index);
        return true;
    }
    struct scene_hit hit;
    const bool is_single = event->kind == INPUT_TAP;
    const bool hits = is_single && guide_pick(guide, event->x, event->y, &hit);
    if (is_single)
        guide_announce_tap(guide, event, NULL, hits ? &hit : NULL);
    if (tool_use_tap(guide, event))
        return true;
    if (hits)
        tap_part(guide, hit.node);
    else
        guide_close(guide);
    return false;
}

void guide_request_view(struct guide *guide, int32_t camera, double seconds)
{
    guide->flies = true;
    guide->camera = camera;
    guide->flight_seconds = seconds < 0 ? TAP_FLIGHT_SECONDS : seconds;
    kiosk_request_frame(guide->kiosk);
}

void guide_request_clip(struct guide *guide, int32_t clip)
{
    guide->clip = clip;
    kiosk_request_frame(guide->kiosk);
}

static double idle_seconds(const struct guide *guide)
{
    const double own = exhibit_of(guide)->idle_seconds;
    return own < 0 ? guide->idle_seconds : own;
}

/* Stops the tour, and starts to wait for the visitor to go. */
static void attend(struct guide *guide, double since)
{
    const double seconds = idle_seconds(guide);
    guide->is_attended = true;
    guide->is_due = false;
    if (seconds > 0)
        loop_timer_set(&guide->timer, since + seconds);
    else
        loop_timer_cancel(&guide->timer);
}

/* The tour begins at home, for as long as its first stop lasts. */
static void await_tour(struct guide *guide, double now)
{
    const struct exhibit *exhibit = exhibit_of(guide);
    guide->is_attended = guide->is_due = false;
    guide->tour_stop = 0;
    if (exhibit->tour.count > 0)
        loop_timer_set(&guide->timer, now + exhibit->tour.items[0].seconds);
    else
        loop_timer_cancel(&guide->timer);
}

static void go_idle(struct guide *guide, double now)
{
    go_home(guide, IDLE_FLIGHT_SECONDS);
    if (guide->scene->exhibit)
        guide->scene->exhibit->visit.focus.kind = FOCUS_NONE;
    guide->choices = (struct visitor_choices){ 0 };
    tool_use_switch(guide, TOOL_RESET, IDLE_FLIGHT_SECONDS / 2);
    kiosk_set_paused(guide->kiosk, guide->held);
    if (guide->was_opened_by_tap)
        content_step(guide->content, 0);
    await_tour(guide, now);
    control_announce(guide->control, "idle", json_object());
}

static void tour(struct guide *guide, double now)
{
    const struct exhibit *exhibit = guide->scene->exhibit;
    const struct tour_stop *stop = &exhibit->tour.items[guide->tour_stop % exhibit->tour.count];
    /* Counted from when this stop was due, so that boxes keep together whatever their frames. */
    loop_timer_set(&guide->timer,
                   fmax(guide->timer.deadline, now - LONGEST_TOUR_LAG_SECONDS) + stop->seconds);
    if (kiosk_status(guide->kiosk).paused)
        return;
    guide->tour_stop++;
    guide_close(guide);
    if (stop->view != NONE)
        kiosk_fly_to(guide->kiosk, stop->view, fmin(IDLE_FLIGHT_SECONDS, stop->seconds));
    else if (exhibit->hotspots.items[stop->hotspot].visible)
        open_hotspot(guide, stop->hotspot, true);
}

static void serve_requests(struct guide *guide, double now)
{
    if (guide->flies) {
        guide_close(guide);
        kiosk_fly_to(guide->kiosk, guide->camera, guide->flight_seconds);
        if (exhibit_of(guide)->tour.count > 0)
            attend(guide, now);
    }
    if (guide->clip != NONE)
        scene_play_clip(guide->scene, guide->clip, kiosk_scene_time(guide->kiosk));
    guide->flies = false;
    guide->clip = NONE;
}

/* Its bar runs down to the reset. */
static void update_idle_warning(struct guide *guide, struct exhibit *exhibit, double now)
{
    const struct idle_warning *warning = &exhibit->idle_warning;
    if (warning->seconds == 0)
        return;
    const bool is_waiting = guide->is_attended && guide->timer.armed;
    const double deadline = guide->timer.deadline;
    const double seconds = fmin(warning->seconds, idle_seconds(guide) / 2);
    const bool shows = is_waiting && now >= deadline - seconds;
    exhibit->items.items[warning->panel].visible = shows;
    if (shows)
        exhibit->items.items[warning->bar].value = (float)fmax((deadline - now) / seconds, 0);
    if (is_waiting)
        loop_timer_set(&guide->warning_timer,
                       shows ? now + WARNING_STEP_SECONDS : deadline - seconds);
}

static void update_exhibit(struct guide *guide, struct exhibit *exhibit, double now)
{
    choices_apply(&guide->choices, exhibit);
    choices_follow_sliders(exhibit, &guide->live, guide->control);
    update_idle_warning(guide, exhibit, now);
}

static void apply_live_values(struct guide *guide, double now)
{
    struct scene *scene = guide->scene;
    if (!live_is_busy(&guide->live) && now < live_next_change(&guide->live))
        return;
    /* A spin starts from the scene's time, which a still scene has not kept up. */
    if (!scene_is_moving(scene, scene->time))
        scene_pose(scene, kiosk_scene_time(guide->kiosk), NULL);
    const uint64_t identity = scene->identity;
    highlight_remove(&guide->highlight, scene);
    live_apply(&guide->live, scene, now);
    if (scene->identity != identity &&
        highlight_prepare(&guide->highlight, scene, guide->lit_node) < 0)
        log_error("out of memory for a highlight");
    highlight_apply(&guide->highlight, scene, exhibit_of(guide)->theme.accent);
    if (isfinite(live_next_change(&guide->live)))
        loop_timer_set(&guide->live_timer, live_next_change(&guide->live));
    else
        loop_timer_cancel(&guide->live_timer);
}

void guide_update(struct guide *guide, double now)
{
    if (!guide->scene)
        return;
    const double last_input = kiosk_status(guide->kiosk).last_input;
    if (last_input != guide->last_input)
        attend(guide, last_input);
    guide->last_input = last_input;
    serve_requests(guide, now);
    const bool is_due = guide->is_due;
    guide->is_due = false;
    if (is_due && guide->is_attended)
        go_idle(guide, now);
    else if (is_due)
        tour(guide, now);

    apply_live_values(guide, now); /* which may move a slider, and so bring more */
    if (guide->scene->exhibit)
        update_exhibit(guide, guide->scene->exhibit, now);
    apply_live_values(guide, now);
    if (guide->scene->tools)
        tools_show(guide->scene);
    if (live_is_busy(&guide->live))
        kiosk_request_frame(guide->kiosk);
}

void guide_set_scene(struct guide *guide, const struct slide *slide, bool is_reload,
                     uint64_t ticket)
{
    const bool was_attended = guide->is_attended;
    if (guide->scene)
        guide_close(guide);
    guide->scene = slide->scene;
    guide->overlay = slide->overlay;
    guide->flies = false;
    guide->clip = NONE;
    live_set_scene(&guide->live, guide->scene, is_reload);
    if (!is_reload)
        guide->was_opened_by_tap = ticket == guide->tap_ticket;
    const double now = clock_seconds();
    if (was_attended && (is_reload || guide->was_opened_by_tap))
        attend(guide, now);
    else if (choices_are_made(&guide->choices)) /* which must not outlast the visitor */
        attend(guide, guide->last_input);
    else
        await_tour(guide, now);
}
