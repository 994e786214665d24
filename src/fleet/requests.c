#include "fleet/requests.h"

#include <errno.h>

#include "base/hash.h"
#include "base/log.h"
#include "fleet/wall/wall.h"
#include "kiosk/control/request.h"

struct known_request {
    uint64_t hash; /* of its payload */
    char *reply;   /* NULL until there is one */
};

static struct known_request *find_known(const struct fleet_requests *requests, uint64_t hash)
{
    for (size_t i = 0; hash && i < requests->known.count; i++)
        if (requests->known.items[i].hash == hash)
            return &requests->known.items[i];
    return NULL;
}

static void remember(struct fleet_requests *requests, uint64_t hash)
{
    struct known_request *known =
        requests->known.count < REMEMBERED_REQUESTS
            ? ARRAY_APPEND(&requests->known)
            : &requests->known.items[requests->oldest++ % REMEMBERED_REQUESTS];
    if (!known)
        return;
    free(known->reply);
    *known = (struct known_request){ hash };
}

static void publish(const struct fleet_requests *requests, const char *bytes, size_t size)
{
    const struct fleet_member *member = requests->member;
    broker_publish(member->broker, topic_of(member->name, "reply").text, bytes, size,
                   DELIVER_CONFIRMED);
}

/* A line goes without its end, unless a picture follows it. */
static void pass_reply(void *data, const struct channel_reply *reply)
{
    struct fleet_requests *requests = data;
    char *line = json_object_get(reply->fields, "bytes")
                     ? NULL
                     : json_dumps(reply->fields, JSON_COMPACT | JSON_REAL_PRECISION(10));
    publish(requests, line ?: reply->bytes, line ? strlen(line) : reply->size);
    struct known_request *known = find_known(requests, reply->tag);
    if (known && !known->reply)
        known->reply = line;
    else
        free(line);
    requests->answered(requests->data);
}

int fleet_requests_init(struct fleet_requests *requests, const struct fleet_member *member,
                        loop_callback *answered, void *data)
{
    *requests = (struct fleet_requests){ member, .answered = answered, .data = data };
    const struct channel_listener listener = { pass_reply, NULL, requests };
    struct loop *loop = kiosk_loop(member->kiosk);
    return channel_init(&requests->in_turn, member->stage, loop, RIGHTS_REMOTE, &listener)
               ?: channel_init(&requests->at_once, member->stage, loop, RIGHTS_WATCH, &listener)
 ?: channel_init(&requests->for_wall, member->stage, loop, RIGHTS_WALL, &listener);
}

void fleet_requests_finish(struct fleet_requests *requests)
{
    channel_finish(&requests->in_turn);
    channel_finish(&requests->at_once);
    channel_finish(&requests->for_wall);
    for (size_t i = 0; i < requests->known.count; i++)
        free(requests->known.items[i].reply);
    ARRAY_FINISH(&requests->known);
}

/* The names that it answers to, from 0 until NULL. */
static const char *address_of(const struct fleet_member *member, size_t index)
{
    return index == 0   ? member->name
           : index == 1 ? EVERY_KIOSK
                        : json_string_value(json_array_get(member->groups, index - 2));
}

void fleet_requests_subscribe(const struct fleet_requests *requests)
{
    const char *address;
    for (size_t i = 0; (address = address_of(requests->member, i)); i++)
        broker_subscribe(requests->member->broker, topic_of(address, "request").text);
}

static bool is_for(const struct fleet_member *member, const char *topic)
{
    char name[FLEET_NAME_SIZE];
    if (!topic_read(topic, "request", name))
        return false;
    const char *address;
    for (size_t i = 0; (address = address_of(member, i)); i++)
        if (strcmp(address, name) == 0)
            return true;
    return false;
}

/* `failure` may be NULL. */
static void answer(const struct fleet_requests *requests, json_t *id, const char *failure)
{
    json_t *reply = json_pack("{si sO* sb ss*}", "version", CONTROL_VERSION, "id", id, "ok",
                              !failure, "error", failure);
    broker_publish_json(requests->member->broker, topic_of(requests->member->name, "reply").text,
                        reply, DELIVER_PLAIN);
    json_decref(reply);
}

/* The broker's clients share one turn, so `status` does not wait for another's slow load. A wall
 * passes on what one of its boxes is asked, but not what all are. Its input it always passes on, so
 * a group's is the leader's to make, and the others get NULL. */
static struct channel *choose_channel(struct fleet_requests *requests, enum request_kind kind,
                                      const char *topic)
{
    const struct fleet_member *member = requests->member;
    if (kind == REQUEST_STATUS)
        return &requests->at_once;
    if (!member->wall || strcmp(topic, topic_of(member->name, "request").text) == 0)
        return &requests->in_turn;
    return request_feeds_input(kind) && wall_follows(member->wall) ? NULL : &requests->for_wall;
}

static void pass_request(struct fleet_requests *requests, const struct control_request *request,
                         const struct mqtt_letter *letter)
{
    const uint64_t hash = request->id && !request_only_looks(request->kind)
                              ? hash_bytes(0, letter->payload, letter->size) >> 1
                              : 0;
    const struct known_request *known = find_known(requests, hash);
    if (known) {
        if (known->reply)
            publish(requests, known->reply, strlen(known->reply));
        return;
    }
    struct channel *channel = choose_channel(requests, request->kind, letter->topic);
    const int result = channel ? channel_send(channel, letter->payload, letter->size, hash) : 0;
    if (!channel)
        answer(requests, request->id, NULL);
    else if (result < 0)
        answer(requests, request->id,
               result == -EBUSY ? "too many requests are waiting" : strerror(-result));
    else if (hash)
        remember(requests, hash);
}

/* The kiosk reads it again, with its scene, and refuses it if need be. */
static void read_request(struct fleet_requests *requests, const struct mqtt_letter *letter)
{
    struct control_request request;
    if (request_init(&request, letter->payload, letter->size, NULL, NULL) == -EINVAL)
        request.kind = REQUEST_LIST; /* like which it waits its turn, and changes nothing */
    pass_request(requests, &request, letter);
    request_finish(&request);
}

/* The broker marks as retained only what it has kept from before the subscription. An empty
 * message is how one of those is deleted. */
void fleet_requests_take(struct fleet_requests *requests, const struct mqtt_letter *letter)
{
    if (!is_for(requests->member, letter->topic) ||
        strspn(letter->payload, " \t\r\n") == letter->size)
        return;
    if (letter->is_retained)
        log_warning("%s: ignoring a retained request", letter->topic);
    else if (letter->size > CONTROL_MAX_LINE_BYTES)
        answer(requests, NULL, "the request is longer than 65536 bytes");
    else
        read_request(requests, letter);
}
