#include "fleet/mqtt/broker.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/hash.h"
#include "base/thread.h"
#include "fleet/mqtt/session.h"

enum {
    PLAIN_PORT = 1883,
    TLS_PORT = 8883,
    LETTERS_PER_TURN = 16, /* then input and frames have theirs */
    PARTING_MILLISECONDS = 500,
};
static const double SHORTEST_PAUSE_SECONDS = 0.125, LONGEST_PAUSE_SECONDS = 4;

/* The thread cannot be called back from a name server or from connect(), so it may be left behind.
 * Whichever of the two lets go last frees this. */
struct broker {
    struct session_plan plan;
    atomic_int owners;

    struct loop_watch watch;
    letter_handler *handler;
    void *data;
    pthread_t thread;
    bool has_thread, is_connected;
    char name[BROKER_HOST_SIZE + sizeof "[]:65535"];
};

static void let_go(struct broker *broker)
{
    if (--broker->owners > 0)
        return;
    struct session_plan *plan = &broker->plan;
    void *const copies[] = { plan->user, plan->password,  plan->authority, plan->certificate,
                             plan->key,  plan->client_id, plan->will };
    for (size_t i = 0; i < COUNT_OF(copies); i++)
        free(copies[i]);
    mailbox_finish(&plan->inbox);
    mailbox_finish(&plan->outbox);
    if (plan->stop_fd >= 0)
        close(plan->stop_fd);
    free(broker);
}

/* By chance from half to all of it, so that a fleet does not come back in one instant. */
static int scatter_milliseconds(double seconds)
{
    const double now = clock_seconds();
    const double chance = (double)(hash_bytes(0, &now, sizeof now) % 1024) / 1024;
    return (int)(seconds * 500 * (1 + chance));
}

static void *stay_connected(void *data)
{
    struct broker *broker = data;
    struct pollfd stop = { broker->plan.stop_fd, POLLIN, 0 };
    double pause = 0;
    do {
        const double start = clock_seconds();
        struct error reason;
        session_run(&broker->plan, &reason);
        mailbox_post(&broker->plan.inbox, letter_create(LETTER_DISCONNECTED, "", reason.message,
                                                        strlen(reason.message)));
        pause = clock_seconds() > start + 2 * LONGEST_PAUSE_SECONDS ? 0 : 2 * pause;
        pause = CLAMP(pause, SHORTEST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS);
    } while (poll(&stop, 1, scatter_milliseconds(pause)) <= 0);
    let_go(broker);
    return NULL;
}

static void deliver(void *data)
{
    struct broker *broker = data;
    struct mqtt_letter *letter;
    for (int i = 0; i < LETTERS_PER_TURN && (letter = mailbox_take(&broker->plan.inbox)); i++) {
        if (letter->kind == LETTER_CONNECTED || letter->kind == LETTER_DISCONNECTED)
            broker->is_connected = letter->kind == LETTER_CONNECTED;
        broker->handler(broker->data, letter);
        free(letter);
    }
}

static bool keep(char **copy, const char *text)
{
    return !text || (*copy = strdup(text));
}

static int make_plan(struct session_plan *plan, const struct broker_options *options,
                     const struct broker_client *client, struct error *error)
{
    plan->address = options->address;
    plan->address.port = plan->address.port ?: options->authority ? TLS_PORT : PLAIN_PORT;
    plan->max_packet_bytes = client->max_packet_bytes;
    plan->stop_fd = eventfd(0, EFD_CLOEXEC);
    const int inbox = mailbox_init(&plan->inbox), outbox = mailbox_init(&plan->outbox);
    if (client->will_topic)
        plan->will =
            letter_create(LETTER_MESSAGE, client->will_topic, client->will, strlen(client->will));
    if (plan->stop_fd < 0 || inbox < 0 || outbox < 0 || (client->will_topic && !plan->will) ||
        !keep(&plan->user, options->user) || !keep(&plan->password, options->password) ||
        !keep(&plan->authority, options->authority) || !keep(&plan->key, options->key) ||
        !keep(&plan->certificate, options->certificate) || !keep(&plan->client_id, client->id))
        return error_no_memory(error);
    if (options->password && !options->user)
        return error_set(error, -EINVAL, "--mqtt-password needs --mqtt-user");
    if (options->key && !options->certificate)
        return error_set(error, -EINVAL, "--mqtt-key needs --mqtt-certificate");
    if (options->certificate && !options->authority)
        return error_set(error, -EINVAL, "--mqtt-certificate needs --mqtt-ca");
    return session_prepare(plan, error);
}

struct broker *broker_create(struct loop *loop, const struct broker_options *options,
                             const struct broker_client *client, struct error *error)
{
    error_no_memory(error);
    struct broker *broker = calloc(1, sizeof *broker);
    if (!broker)
        return NULL;
    broker->handler = client->handler;
    broker->data = client->data;
    broker->owners = 2;
    const struct session_plan *plan = &broker->plan;
    broker->has_thread =
        make_plan(&broker->plan, options, client, error) == 0 &&
        loop_watch_init(&broker->watch, loop, plan->inbox.fd, deliver, broker) == 0 &&
        thread_start(&broker->thread, stay_connected, broker) == 0;
    if (!broker->has_thread) {
        broker->owners = 1;
        broker_destroy(broker);
        return NULL;
    }
    snprintf(broker->name, sizeof broker->name,
             strchr(plan->address.host, ':') ? "[%s]:%u" : "%s:%u", plan->address.host,
             plan->address.port);
    return broker;
}

void broker_destroy(struct broker *broker)
{
    if (!broker)
        return;
    loop_watch_finish(&broker->watch);
    if (broker->has_thread) {
        eventfd_write(broker->plan.stop_fd, 1);
        for (int i = 0; i < PARTING_MILLISECONDS && broker->owners > 1; i++)
            poll(NULL, 0, 1);
        if (broker->owners > 1)
            pthread_detach(broker->thread);
        else
            pthread_join(broker->thread, NULL);
    }
    let_go(broker);
}

bool broker_is_connected(const struct broker *broker)
{
    return broker->is_connected;
}

const char *broker_name(const struct broker *broker)
{
    return broker->name;
}

void broker_subscribe(struct broker *broker, const char *topic)
{
    if (broker->is_connected)
        mailbox_post(&broker->plan.outbox, letter_create(LETTER_SUBSCRIBE, topic, NULL, 0));
}

void broker_unsubscribe(struct broker *broker, const char *topic)
{
    if (broker->is_connected)
        mailbox_post(&broker->plan.outbox, letter_create(LETTER_UNSUBSCRIBE, topic, NULL, 0));
}

bool broker_publish(struct broker *broker, const char *topic, const void *payload, size_t size,
                    enum delivery delivery)
{
    struct mailbox *outbox = &broker->plan.outbox;
    struct mqtt_letter *letter = broker->is_connected && !mailbox_is_full(outbox)
                                     ? letter_create(LETTER_MESSAGE, topic, payload, size)
                                     : NULL;
    if (!letter)
        return false;
    letter->is_retained = delivery == DELIVER_RETAINED;
    letter->is_confirmed = delivery != DELIVER_PLAIN;
    mailbox_post(outbox, letter);
    return true;
}

/* Fifteen digits keep 0.1 short, and the microseconds of thirty years. */
bool broker_publish_json(struct broker *broker, const char *topic, const json_t *value,
                         enum delivery delivery)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(15));
    const bool is_sent = text && broker_publish(broker, topic, text, strlen(text), delivery);
    free(text);
    return is_sent;
}
