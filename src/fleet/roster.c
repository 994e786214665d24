#include "fleet/roster.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "base/clock.h"
#include "fleet/mqtt/broker.h"

enum { MAX_PACKET_BYTES = 255 << 20 };

struct roster {
    struct loop *loop;
    struct broker *broker;
    const char *address;
    json_t *kiosks;
    bool is_waiting; /* for the broker to confirm something */
    struct error failure;

    json_t *id, *replies; /* of the request in hand */
    json_t *awaited;      /* whose names are those that may yet answer it */
    struct bytes attachment;
    json_t *events; /* NULL until one is awaited */
};

static bool answers_to(const char *name, const json_t *status, const char *address)
{
    const json_t *groups = json_object_get(status, "groups");
    for (size_t i = 0; i < json_array_size(groups); i++)
        if (strcmp(json_string_value(json_array_get(groups, i)) ?: "", address) == 0)
            return true;
    return strcmp(address, name) == 0 || strcmp(address, EVERY_KIOSK) == 0;
}

static void take_status(struct roster *roster, const char *name, json_t *status)
{
    if (json_is_object(status) && answers_to(name, status, roster->address))
        json_object_set(roster->kiosks, name, status);
    else
        json_object_del(roster->kiosks, name);
    if (!json_is_true(json_object_get(status, "online")))
        json_object_del(roster->awaited, name);
}

static void take_message(struct roster *roster, const struct mqtt_letter *letter)
{
    const size_t length = strcspn(letter->payload, "\n");
    json_t *value = json_loadb(letter->payload, length, 0, NULL);
    char name[FLEET_NAME_SIZE];
    if (topic_read(letter->topic, "status", name)) {
        take_status(roster, name, value);
    } else if (topic_read(letter->topic, "reply", name) &&
               json_equal(json_object_get(value, "id"), roster->id)) {
        json_object_del(value, "id");
        json_object_set(roster->replies, name, value);
        json_object_del(roster->awaited, name);
        bytes_finish(&roster->attachment);
        if (length < letter->size)
            bytes_init_copy(&roster->attachment, letter->payload + length + 1,
                            letter->size - length - 1);
    } else if (topic_read(letter->topic, "event", name) && json_object_get(roster->kiosks, name) &&
               json_object_set_new(value, "kiosk", json_string(name)) == 0) {
        json_array_append(roster->events, value);
    }
    json_decref(value);
}

static void take_letter(void *data, const struct mqtt_letter *letter)
{
    struct roster *roster = data;
    const char *broker = broker_name(roster->broker);
    if (letter->kind == LETTER_MESSAGE)
        take_message(roster, letter);
    else if (letter->kind == LETTER_SUBSCRIBE || letter->kind == LETTER_CONNECTED)
        roster->is_waiting = false;
    else if (letter->kind == LETTER_REFUSED)
        error_set(&roster->failure, 0, "the broker at %s refuses %s: %s", broker, letter->topic,
                  letter->payload);
    else
        error_set(&roster->failure, 0, "the broker at %s: %s", broker, letter->payload);
}

/* Gives 0 after anything has happened, and -ETIMEDOUT at the deadline. */
static int await(struct roster *roster, double deadline, struct error *error)
{
    const double left = deadline - clock_seconds();
    if (left <= 0)
        return -ETIMEDOUT;
    struct pollfd source = { loop_fd(roster->loop), POLLIN, 0 };
    poll(&source, 1, (int)ceil(fmin(left, 3600) * 1e3));
    loop_dispatch(roster->loop);
    return roster_is_broken(roster) ? error_set(error, -EIO, "%s", roster->failure.message) : 0;
}

/* For the connection, or else for a subscription to that topic of every kiosk. */
static int confirm(struct roster *roster, const char *leaf, double deadline, struct error *error)
{
    if (leaf)
        broker_subscribe(roster->broker, topic_of("+", leaf).text);
    int result = 0;
    for (roster->is_waiting = true; roster->is_waiting && result == 0;)
        result = await(roster, deadline, error);
    return result == -ETIMEDOUT ? error_set(error, result, "the broker at %s does not answer",
                                            broker_name(roster->broker))
                                : result;
}

/* Nothing marks the last retained status, but the broker has sent them all before it confirms the
 * next subscription. */
struct roster *roster_create(const struct broker_options *options, const char *address,
                             double patience, struct error *error)
{
    error_no_memory(error);
    struct roster *roster = calloc(1, sizeof *roster);
    if (!roster)
        return NULL;
    *roster = (struct roster){ loop_create(), NULL, address, json_object() };
    const struct broker_client client = { .max_packet_bytes = MAX_PACKET_BYTES,
                                          .handler = take_letter,
                                          .data = roster };
    if (roster->loop && roster->kiosks)
        roster->broker = broker_create(roster->loop, options, &client, error);
    const double deadline = clock_seconds() + patience;
    if (roster->broker && confirm(roster, NULL, deadline, error) == 0 &&
        confirm(roster, "status", deadline, error) == 0 &&
        confirm(roster, "reply", deadline, error) == 0)
        return roster;
    roster_destroy(roster);
    return NULL;
}

void roster_destroy(struct roster *roster)
{
    if (!roster)
        return;
    broker_destroy(roster->broker);
    loop_destroy(roster->loop);
    json_decref(roster->kiosks);
    json_decref(roster->events);
    bytes_finish(&roster->attachment);
    free(roster);
}

bool roster_is_broken(const struct roster *roster)
{
    return *roster->failure.message;
}

json_t *roster_kiosks(const struct roster *roster)
{
    return roster->kiosks;
}

static json_t *list_online(json_t *kiosks)
{
    json_t *online = json_object();
    for (void *kiosk = json_object_iter(kiosks); kiosk;
         kiosk = json_object_iter_next(kiosks, kiosk))
        if (json_is_true(json_object_get(json_object_iter_value(kiosk), "online")))
            json_object_set_new(online, json_object_iter_key(kiosk), json_null());
    return online;
}

static json_t *make_id(void)
{
    uint64_t chance[2];
    return getrandom(chance, sizeof chance, 0) == sizeof chance
               ? json_sprintf("%016" PRIx64 "%016" PRIx64, chance[0], chance[1])
               : NULL;
}

json_t *roster_ask(struct roster *roster, json_t *request, double patience, struct error *error)
{
    json_t *replies = roster->replies = json_object();
    roster->awaited = list_online(roster->kiosks);
    roster->id = make_id();
    const bool is_sent =
        replies && roster->awaited && json_object_set(request, "id", roster->id) == 0 &&
        broker_publish_json(roster->broker, topic_of(roster->address, "request").text, request,
                            DELIVER_CONFIRMED);
    const double deadline = clock_seconds() + patience;
    int result = is_sent ? 0 : error_set(error, -EIO, "cannot send the request");
    while (result == 0 && json_object_size(roster->awaited) > 0)
        result = await(roster, deadline, error);
    json_decref(roster->awaited);
    json_decref(roster->id);
    roster->replies = roster->awaited = roster->id = NULL;
    if (result == 0 || result == -ETIMEDOUT)
        return replies;
    json_decref(replies);
    return NULL;
}

const struct bytes *roster_attachment(const struct roster *roster)
{
    return &roster->attachment;
}

json_t *roster_await_event(struct roster *roster, struct error *error)
{
    if (!roster->events) {
        roster->events = json_array();
        broker_subscribe(roster->broker, topic_of("+", "event").text);
    }
    while (json_array_size(roster->events) == 0)
        if (await(roster, INFINITY, error) < 0)
            return NULL;
    json_t *event = json_incref(json_array_get(roster->events, 0));
    json_array_remove(roster->events, 0);
    return event;
}
