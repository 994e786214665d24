#include "fleet/wall/wall.h"

#include "base/log.h"
#include "fleet/wall/actions.h"
#include "fleet/wall/cues.h"
#include "fleet/wall/likeness.h"
#include "fleet/wall/motion.h"
#include "fleet/wall/phases.h"
#include "fleet/wall/visit.h"

static const double REPORT_SECONDS = 0.25, DEFAULT_PATIENCE_SECONDS = 10;

struct fleet_wall {
    struct wall_box box;
    struct wall_actions actions;
    struct wall_motion motion;
    struct wall_cues cues;
    struct wall_phases phases;
    struct wall_visit visit;
    json_t *different;
    struct loop_timer tick;
    double asked_at; /* for the time; local */
};

static void send_report(struct fleet_wall *wall)
{
    struct wall_box *box = &wall->box;
    json_t *report = json_pack("{sI sb}", "term", box->election.term, "leads", box_leads(box));
    likeness_describe(box, report);
    wall_cues_describe(&wall->cues, report);
    if (box_leads(box)) {
        wall_motion_describe(&wall->motion, report);
        wall_phases_describe(&wall->phases, report);
        wall_visit_describe(&wall->visit, report);
    }
    box_send(box, NULL, "report", report);
    box->has_news = false;
}

static void ask_time(struct fleet_wall *wall)
{
    const struct election *election = &wall->box.election;
    wall->asked_at = clock_seconds();
    if (election->role == BOX_FOLLOWING)
        box_send(&wall->box, election->leader, "ask-time",
                 json_pack("{sf}", "asked", wall->asked_at));
}

static void take_new_leader(struct fleet_wall *wall)
{
    struct wall_box *box = &wall->box;
    if (*box->election.leader)
        log_info("%s leads the wall %s", box->election.leader, box->wall);
    box->has_news = true;
    if (box_leads(box)) {
        wall_cues_take_over(&wall->cues);
    } else if (*box->election.leader) {
        wall_clock_doubt(&box->clock);
        ask_time(wall);
    }
}

/* The leader's report holds its latest moment, for those who have missed it. */
static void catch_up(struct fleet_wall *wall)
{
    if (wall_cues_are_in_step(&wall->cues))
        wall_motion_take(&wall->motion, json_object_get(box_orders(&wall->box), "moment"));
}

static void fall_in(struct fleet_wall *wall, bool is_afresh)
{
    wall_motion_restart(&wall->motion, wall->cues.start, is_afresh);
    wall_visit_restart(&wall->visit, wall->cues.start, is_afresh);
    catch_up(wall);
}

static void advance(struct fleet_wall *wall)
{
    struct wall_box *box = &wall->box;
    if (election_decide(&box->election, clock_seconds()))
        take_new_leader(wall);
    box->has_had_time |= box_has_time(box);
    if (wall_cues_advance(&wall->cues))
        fall_in(wall, false);
    if (isfinite(wall->cues.opens_at))
        kiosk_request_frame(box->member->kiosk);
    if (box->has_news)
        send_report(wall);
}

static void tick(void *data)
{
    struct fleet_wall *wall = data;
    loop_timer_set(&wall->tick, clock_seconds() + REPORT_SECONDS);
    if (!wall->motion.is_led || !wall_cues_are_in_step(&wall->cues))
        wall_motion_record(&wall->motion, false, fmax(clock_seconds(), wall->motion.shown_at));
    wall->box.has_news = true;
    advance(wall);
    ask_time(wall);
    wall_actions_expire(&wall->actions);
    wall_visit_keep_time(&wall->visit);
    likeness_compare(&wall->box, &wall->different);
}

static void take_report(struct fleet_wall *wall, json_t *report, double arrived)
{
    struct wall_box *box = &wall->box;
    const char *from = field_text(report, "from");
    const bool is_new = !election_find(&box->election, from);
    if (!election_hear(&box->election, report, arrived))
        return;
    box->has_news |= is_new && box_leads(box);
    advance(wall);
    if (box_orders(box) != report || !wall_cues_are_in_step(&wall->cues))
        return;
    catch_up(wall);
    wall_phases_take(&wall->phases, report);
    wall_visit_compare(&wall->visit, report, wall->actions.touched_at);
}

/* Until the clock is set, each answer is followed by the next question. */
static void take_time(struct fleet_wall *wall, const json_t *message, double arrived)
{
    const struct clock_exchange exchange = { number_or(json_object_get(message, "asked"), NAN),
                                             number_or(json_object_get(message, "heard"), NAN),
                                             number_or(json_object_get(message, "answered"), NAN),
                                             arrived };
    struct wall_clock *clock = &wall->box.clock;
    const bool was_set = wall_clock_is_set(clock);
    wall_clock_take(clock, &exchange);
    if (!wall_clock_is_set(clock) && exchange.asked > wall->asked_at - 1e-6)
        ask_time(wall);
    else if (!was_set)
        advance(wall);
}

static void tell_time(const struct wall_box *box, const json_t *question, double arrived)
{
    box_send(box, field_text(question, "from"), "time",
             json_pack("{sO sf sf}", "asked", json_object_get(question, "asked"), "heard",
                       wall_clock_read(&box->clock, arrived), "answered", box_now(box)));
}

static void take_message(struct fleet_wall *wall, const char *kind, json_t *message, double arrived)
{
    struct wall_box *box = &wall->box;
    const char *from = field_text(message, "from");
    const bool is_from_leader =
        box->election.role == BOX_FOLLOWING && strcmp(from, box->election.leader) == 0;
    const bool is_from_follower = box_leads(box) && !fleet_name_check(from, strlen(from), NULL);
    if (strcmp(kind, "report") == 0)
        take_report(wall, message, arrived);
    else if (strcmp(kind, "action") == 0)
        wall_actions_take(&wall->actions, message);
    else if (is_from_follower && strcmp(kind, "ask-time") == 0)
        tell_time(box, message, arrived);
    else if (is_from_follower && strcmp(kind, "ask-visit") == 0)
        wall_visit_take_question(&wall->visit, from);
    else if (is_from_leader && strcmp(kind, "time") == 0)
        take_time(wall, message, arrived);
    else if (is_from_leader && strcmp(kind, "visit") == 0)
        wall_visit_take_answer(&wall->visit, message);
    else if (is_from_leader && strcmp(kind, "moment") == 0 && wall_cues_are_in_step(&wall->cues))
        wall_motion_take(&wall->motion, message);
}

void wall_take(struct fleet_wall *wall, const struct mqtt_letter *letter)
{
    struct wall_box *box = &wall->box;
    const struct topic root = box_topic(box, NULL, "");
    if (letter->kind == LETTER_CONNECTED) {
        broker_subscribe(box->member->broker, box_topic(box, NULL, "+").text);
        broker_subscribe(box->member->broker, box_topic(box, box->member->name, "+").text);
        send_report(wall);
    } else if (letter->kind == LETTER_DISCONNECTED) {
        election_forget(&box->election);
        advance(wall);
    } else if (letter->kind == LETTER_MESSAGE && !letter->is_retained &&
               strncmp(letter->topic, root.text, strlen(root.text)) == 0) {
        json_t *message = json_loadb(letter->payload, letter->size, 0, NULL);
        take_message(wall, strrchr(letter->topic, '/') + 1, message, letter->time);
        json_decref(message);
    }
}

static bool filter_input(void *data, const struct input_event *event)
{
    return wall_actions_send_input(&((struct fleet_wall *)data)->actions, event);
}

static uint64_t pass_request(void *data, const struct control_request *request)
{
    return wall_actions_send_request(&((struct fleet_wall *)data)->actions, request);
}

static double time_change(void *data)
{
    struct fleet_wall *wall = data;
    advance(wall);
    const double time = wall->cues.opens_at;
    return isfinite(time) ? wall_clock_to_local(&wall->box.clock, time) : time;
}

static void take_change(void *data, bool is_reload)
{
    struct fleet_wall *wall = data;
    wall_cues_commit(&wall->cues, is_reload);
    send_report(wall); /* ahead of the new scene's moments */
    fall_in(wall, !is_reload);
}

static void update(void *data, double now)
{
    struct fleet_wall *wall = data;
    wall_visit_update(&wall->visit, wall_cues_are_in_step(&wall->cues));
    wall_phases_update(&wall->phases, wall_cues_are_in_step(&wall->cues));
    wall_motion_record(&wall->motion, wall_cues_are_in_step(&wall->cues), now);
    wall_motion_show(&wall->motion, now);
}

struct fleet_wall *wall_create(const struct fleet_member *member,
                               const struct fleet_options *options)
{
    struct fleet_wall *wall = calloc(1, sizeof *wall);
    if (!wall)
        return NULL;
    struct wall_box *box = &wall->box;
    box->member = member;
    box->wall = options->wall;
    box->election.name = member->name;
    box->guide = member->guide;
    stage_set_wall(member->stage,
                   &(struct stage_wall){ pass_request, time_change, take_change, update, wall });
    kiosk_set_input_filter(member->kiosk, filter_input, wall);
    wall_motion_init(&wall->motion, box);
    wall_cues_init(&wall->cues, box, options->wall_patience ?: DEFAULT_PATIENCE_SECONDS);
    wall->phases.box = box;
    wall_visit_init(&wall->visit, box, &wall->actions.channel);
    loop_timer_init(&wall->tick, kiosk_loop(member->kiosk), tick, wall);
    loop_timer_set(&wall->tick, 0);
    if (wall_actions_init(&wall->actions, box) == 0)
        return wall;
    wall_destroy(wall);
    return NULL;
}

void wall_destroy(struct fleet_wall *wall)
{
    if (!wall)
        return;
    const struct fleet_member *member = wall->box.member;
    stage_set_wall(member->stage, &(struct stage_wall){ 0 });
    kiosk_set_input_filter(member->kiosk, NULL, NULL);
    loop_timer_cancel(&wall->tick);
    wall_motion_finish(&wall->motion);
    wall_actions_finish(&wall->actions);
    wall_phases_finish(&wall->phases);
    wall_visit_finish(&wall->visit);
    election_forget(&wall->box.election);
    json_decref(wall->different);
    free(wall);
}

bool wall_follows(const struct fleet_wall *wall)
{
    return wall->box.election.role == BOX_FOLLOWING;
}

void wall_describe(struct fleet_wall *wall, json_t *status)
{
    struct wall_box *box = &wall->box;
    const struct election *election = &box->election;
    json_t *boxes = json_array();
    for (size_t i = 0; i < election->count; i++)
        json_array_append_new(boxes, json_string(election->peers[i].name));
    const bool is_in_step =
        box_leads(box) || (wall->motion.is_led && wall_cues_are_in_step(&wall->cues));
    json_object_set_new(status, "wall",
                        json_pack("{ss ss? so sb so}", "name", box->wall, "leader",
                                  *election->leader ? election->leader : NULL, "boxes", boxes,
                                  "in_step", is_in_step, "different",
                                  json_incref(wall->different) ?: json_array()));
    json_object_set_new(status, "last_frame",
                        json_pack("{sI sf}", "microseconds",
                                  (json_int_t)llround(wall->motion.shown_at * 1e6), "scene_time",
                                  wall->motion.shown.scene_time));
}
