/* The way to an MQTT broker. A thread of its own connects, and connects again for as long as it
 * takes, so nothing here ever waits for the network. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "base/loop.h"
#include "fleet/mqtt/mailbox.h"
#include "fleet/options.h"

struct broker;

/* On the loop's thread. After LETTER_CONNECTED nothing is subscribed to yet. */
typedef void letter_handler(void *data, const struct mqtt_letter *letter);

struct broker_client {
    const char *id;            /* NULL: any. A second client with it pushes the first out. */
    const char *will_topic;    /* NULL: no will */
    const char *will;          /* is retained there when the connection ends, however it does */
    uint32_t max_packet_bytes; /* the broker keeps longer ones to itself */
    letter_handler *handler;
    void *data;
};

enum delivery {
    DELIVER_PLAIN,
    DELIVER_CONFIRMED, /* a refusal comes back as LETTER_REFUSED */
    DELIVER_RETAINED,  /* and confirmed */
};

/* Copies all that it is given. Fails if the library or a file is missing, not if the broker is. */
struct broker *broker_create(struct loop *loop, const struct broker_options *options,
                             const struct broker_client *client, struct error *error);
void broker_destroy(struct broker *broker);

bool broker_is_connected(const struct broker *broker);
/* "HOST:PORT". */
const char *broker_name(const struct broker *broker);

void broker_subscribe(struct broker *broker, const char *topic);
void broker_unsubscribe(struct broker *broker, const char *topic);
/* False if it was dropped, because the broker is away or megabytes behind. */
bool broker_publish(struct broker *broker, const char *topic, const void *payload, size_t size,
                    enum delivery delivery);
bool broker_publish_json(struct broker *broker, const char *topic, const json_t *value,
                         enum delivery delivery);
