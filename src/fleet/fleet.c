#include "fleet/fleet.h"

#include <errno.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/log.h"
#include "fleet/inputs.h"
#include "fleet/reporter.h"
#include "fleet/requests.h"
#include "fleet/wall/wall.h"

enum { MAX_PACKET_BYTES = 1 << 20 };
/* A connection that ends sooner, time and again, has been pushed out by a namesake's. */
static const double BRIEF_CONNECTION_SECONDS = 5;
enum { SUSPICIOUS_CONNECTIONS = 3 };

struct fleet {
    struct fleet_member member;
    struct fleet_requests requests;
    struct fleet_reporter reporter;
    struct topic_inputs inputs;
    struct error trouble; /* the last that was logged */
    double connected_at;  /* 0 while it is not */
    uint32_t brief_connections;
};

static void describe(const void *data, json_t *status)
{
    const struct fleet_member *member = &((const struct fleet *)data)->member;
    json_object_set_new(status, "name", json_string(member->name));
    json_object_set(status, "groups", member->groups);
    json_object_set_new(status, "online",
                        json_boolean(member->broker && broker_is_connected(member->broker)));
    if (member->wall)
        wall_describe(member->wall, status);
}

static void take_connection(struct fleet *fleet, const struct mqtt_letter *letter)
{
    log_info("connected to the broker at %s as %s", broker_name(fleet->member.broker),
             fleet->member.name);
    fleet->trouble = (struct error){ "" };
    fleet->connected_at = letter->time;
    fleet_requests_subscribe(&fleet->requests);
    topic_inputs_follow(&fleet->inputs, true);
    fleet_reporter_restart(&fleet->reporter); /* last, so that a kiosk that is listed listens */
}

static void take_loss(struct fleet *fleet, const struct mqtt_letter *letter)
{
    if (strcmp(fleet->trouble.message, letter->payload) != 0)
        log_warning("the broker at %s: %s; trying again", broker_name(fleet->member.broker),
                    letter->payload);
    error_set(&fleet->trouble, 0, "%s", letter->payload);
    const bool was_brief =
        fleet->connected_at > 0 && letter->time < fleet->connected_at + BRIEF_CONNECTION_SECONDS;
    fleet->brief_connections = was_brief ? fleet->brief_connections + 1 : 0;
    fleet->connected_at = 0;
    if (fleet->brief_connections == SUSPICIOUS_CONNECTIONS)
        log_warning("is another kiosk named %s too? Each needs a --name of its own",
                    fleet->member.name);
}

static void take_refusal(struct fleet *fleet, const struct mqtt_letter *letter)
{
    const struct error last = fleet->trouble;
    error_set(&fleet->trouble, 0, "the broker refuses %s: %s", letter->topic, letter->payload);
    if (strcmp(last.message, fleet->trouble.message) != 0)
        log_warning("%s", fleet->trouble.message);
}

static void take_message(struct fleet *fleet, const struct mqtt_letter *letter)
{
    fleet_requests_take(&fleet->requests, letter);
    topic_inputs_take(&fleet->inputs, letter);
}

static void take_letter(void *data, const struct mqtt_letter *letter)
{
    struct fleet *fleet = data;
    if (fleet->member.wall)
        wall_take(fleet->member.wall, letter);
    if (letter->kind == LETTER_CONNECTED)
        take_connection(fleet, letter);
    else if (letter->kind == LETTER_DISCONNECTED)
        take_loss(fleet, letter);
    else if (letter->kind == LETTER_REFUSED)
        take_refusal(fleet, letter);
    else if (letter->kind == LETTER_MESSAGE)
        take_message(fleet, letter);
}

static void hurry_report(void *reporter)
{
    fleet_reporter_hurry(reporter);
}

static void follow_scene(void *inputs)
{
    topic_inputs_follow(inputs, false);
}

static json_t *list_groups(const struct fleet_options *options)
{
    json_t *groups = json_array();
    for (const char *rest = options->groups ?: ""; *rest; rest += *rest == ',') {
        const size_t length = strcspn(rest, ",");
        json_array_append_new(groups, json_stringn(rest, length));
        rest += length;
    }
    if (options->wall)
        json_array_append_new(groups, json_string(options->wall));
    return groups;
}

static int connect_broker(struct fleet *fleet, struct broker_options options, struct error *error)
{
    struct fleet_member *member = &fleet->member;
    json_t *gone = json_pack("{si}", "version", CONTROL_VERSION);
    describe(fleet, gone);
    char *will = json_dumps(gone, JSON_COMPACT), id[FLEET_NAME_SIZE + sizeof "vitrine-"];
    json_decref(gone);
    if (!will)
        return error_no_memory(error);
    snprintf(id, sizeof id, "vitrine-%s", member->name);
    if (options.password && !options.user)
        options.user = member->name;
    const struct topic status = topic_of(member->name, "status");
    const struct broker_client client = { id,          status.text, will, MAX_PACKET_BYTES,
                                          take_letter, fleet };
    member->broker = broker_create(kiosk_loop(member->kiosk), &options, &client, error);
    free(will);
    return member->broker ? 0 : -EINVAL;
}

struct fleet *fleet_create(struct kiosk *kiosk, struct stage *stage,
                           const struct fleet_options *options, struct error *error)
{
    error_no_memory(error);
    struct fleet *fleet = calloc(1, sizeof *fleet);
    if (!fleet)
        return NULL;
    struct fleet_member *member = &fleet->member;
    *member = (struct fleet_member){
        .groups = list_groups(options), .kiosk = kiosk, .stage = stage, .guide = stage_guide(stage)
    };
    fleet->inputs.member = member;
    if (options->name)
        snprintf(member->name, sizeof member->name, "%s", options->name);
    else
        fleet_name_of_host(member->name);
    const char *discovery = options->discovery ?: "homeassistant";
    if (!member->groups ||
        fleet_requests_init(&fleet->requests, member, hurry_report, &fleet->reporter) < 0 ||
        fleet_reporter_init(&fleet->reporter, member,
                            strcmp(discovery, "none") ? discovery : NULL) < 0 ||
        connect_broker(fleet, options->broker, error) < 0 ||
        (options->wall && !(member->wall = wall_create(member, options)))) {
        fleet_destroy(fleet);
        return NULL;
    }
    fleet->reporter.changed = follow_scene;
    fleet->reporter.data = &fleet->inputs;
    stage_set_fleet(stage, describe, fleet);
    return fleet;
}

void fleet_destroy(struct fleet *fleet)
{
    if (!fleet)
        return;
    stage_set_fleet(fleet->member.stage, NULL, NULL);
    wall_destroy(fleet->member.wall);
    topic_inputs_finish(&fleet->inputs);
    fleet_reporter_finish(&fleet->reporter);
    fleet_requests_finish(&fleet->requests);
    broker_destroy(fleet->member.broker);
    json_decref(fleet->member.groups);
    free(fleet);
}
