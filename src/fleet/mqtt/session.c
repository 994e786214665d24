/* Each session has a new client and a clean start, so neither the library nor the broker sends
 * anything of an earlier one again, and a renewed password or certificate is picked up. */
#include "fleet/mqtt/session.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "fleet/mqtt/library.h"
#include "fleet/names.h"

enum {
    KEEPALIVE_SECONDS = 10,
    GREETING_SECONDS = 10,
    MAX_PASSWORD_BYTES = 4096,
    MAX_PEM_BYTES = 16 << 20,
    BRIEF_MILLISECONDS = 10,
    IDLE_MILLISECONDS = 1000,
    REMEMBERED_TOPICS = 64,
};

struct session {
    struct session_plan *plan;
    const struct mqtt_library *mqtt;
    struct mosquitto *client;
    bool is_connected;
    struct error reason; /* the first that the library or the broker has given for a failure */
    struct topic topics[REMEMBERED_TOPICS]; /* by packet number, to say what was refused */
};

static int read_password(struct bytes *password, const char *path, struct error *error)
{
    const int result = file_read(password, path, MAX_PASSWORD_BYTES, error);
    if (result < 0)
        return result;
    password->data[strcspn(password->data, "\r\n")] = '\0';
    return *password->data ? 0 : error_set(error, -EINVAL, "%s: the first line is empty", path);
}

static int check_readable(const char *path, struct error *error)
{
    const int fd = path ? file_open(path, MAX_PEM_BYTES, &(size_t){ 0 }, error) : 0;
    return path && fd >= 0 ? close(fd) : fd;
}

int session_prepare(const struct session_plan *plan, struct error *error)
{
    if (!mqtt_library_load(error))
        return -ENOENT;
    struct bytes password = { 0 };
    const int result = plan->password ? read_password(&password, plan->password, error) : 0;
    bytes_finish(&password);
    return result
               ?: check_readable(plan->authority, error)
               ?: check_readable(plan->certificate, error)
               ?: check_readable(plan->key, error);
}

static void tell(struct session *session, enum letter_kind kind, const char *topic,
                 const char *text)
{
    mailbox_post(&session->plan->inbox, letter_create(kind, topic, text, strlen(text)));
}

static void on_connect(struct mosquitto *client, void *data, int code, int flags,
                       const mosquitto_property *properties)
{
    (void)client, (void)flags, (void)properties;
    struct session *session = data;
    session->is_connected = code == 0;
    if (session->is_connected) {
        mailbox_clear(&session->plan->outbox);
        tell(session, LETTER_CONNECTED, "", "");
    } else {
        error_set(&session->reason, 0, "it refuses the connection: %s",
                  session->mqtt->reason_string(code));
    }
}

static void on_message(struct mosquitto *client, void *data,
                       const struct mosquitto_message *message)
{
    (void)client;
    struct mqtt_letter *letter = letter_create(LETTER_MESSAGE, message->topic, message->payload,
                                               (size_t)message->payloadlen);
    if (letter)
        letter->is_retained = message->retain;
    mailbox_post(&((struct session *)data)->plan->inbox, letter);
}

static char *topic_of_packet(struct session *session, int number)
{
    return session->topics[number % REMEMBERED_TOPICS].text;
}

static void on_publish(struct mosquitto *client, void *data, int number, int code,
                       const mosquitto_property *properties)
{
    (void)client, (void)properties;
    struct session *session = data;
    if (code >= MQTT_RC_UNSPECIFIED)
        tell(session, LETTER_REFUSED, topic_of_packet(session, number),
             session->mqtt->reason_string(code));
}

static void on_subscribe(struct mosquitto *client, void *data, int number, int count,
                         const int *codes)
{
    on_publish(client, data, number, count > 0 ? codes[0] : 0, NULL);
    tell(data, LETTER_SUBSCRIBE, "", "");
}

/* What is wrong with a certificate is told only here. */
static void on_log(struct mosquitto *client, void *data, int level, const char *text)
{
    (void)client;
    struct session *session = data;
    if (level == MOSQ_LOG_ERR && !*session->reason.message)
        error_set(&session->reason, 0, "%s", text);
}

/* OpenSSL would otherwise ask at the terminal. */
static int refuse_passphrase(char *buffer, int size, int writes, void *data)
{
    (void)writes, (void)data;
    memset(buffer, 0, (size_t)size);
    return 0;
}

static int set_credentials(struct session *session)
{
    const struct session_plan *plan = session->plan;
    struct bytes password = { 0 };
    int code = plan->password && read_password(&password, plan->password, &session->reason) < 0
                   ? MOSQ_ERR_AUTH
                   : session->mqtt->username_pw_set(session->client, plan->user, password.data);
    bytes_finish(&password);
    if (code == 0 && plan->authority)
        code = session->mqtt->tls_set(session->client, plan->authority, NULL, plan->certificate,
                                      plan->key ?: plan->certificate, refuse_passphrase);
    return code;
}

static int open_connection(struct session *session)
{
    const struct session_plan *plan = session->plan;
    const struct mqtt_library *mqtt = session->mqtt;
    struct mosquitto *client = session->client = mqtt->new (plan->client_id, true, session);
    if (!client)
        return MOSQ_ERR_ERRNO;
    mqtt->int_option(client, MOSQ_OPT_PROTOCOL_VERSION, MQTT_PROTOCOL_V5);
    mqtt->int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    mqtt->connect_v5_callback_set(client, on_connect);
    mqtt->message_callback_set(client, on_message);
    mqtt->publish_v5_callback_set(client, on_publish);
    mqtt->subscribe_callback_set(client, on_subscribe);
    mqtt->log_callback_set(client, on_log);
    const struct mqtt_letter *will = plan->will;
    mosquitto_property *limits = NULL;
    const int code =
        (will ? mqtt->will_set(client, will->topic, (int)will->size, will->payload, 1, true) : 0)
            ?: set_credentials(session)
            ?: mqtt->property_add_int32(&limits, MQTT_PROP_MAXIMUM_PACKET_SIZE, plan->max_packet_bytes)
            ?: mqtt->connect_bind_v5(client, plan->address.host, plan->address.port, KEEPALIVE_SECONDS, NULL, limits);
    const int cause = errno;
    mqtt->property_free_all(&limits);
    errno = cause;
    return code;
}

static int send_letter(struct session *session, const struct mqtt_letter *letter)
{
    const struct mqtt_library *mqtt = session->mqtt;
    int number = 0, code;
    if (letter->kind == LETTER_SUBSCRIBE)
        code = mqtt->subscribe(session->client, &number, letter->topic, 0);
    else if (letter->kind == LETTER_UNSUBSCRIBE)
        code = mqtt->unsubscribe(session->client, &number, letter->topic);
    else
        code = mqtt->publish(session->client, &number, letter->topic, (int)letter->size,
                             letter->payload, letter->is_confirmed, letter->is_retained);
    if (code == 0)
        snprintf(topic_of_packet(session, number), TOPIC_SIZE, "%s", letter->topic);
    if (code != MOSQ_ERR_INVAL && code != MOSQ_ERR_MALFORMED_UTF8 &&
        code != MOSQ_ERR_PAYLOAD_SIZE && code != MOSQ_ERR_OVERSIZE_PACKET)
        return code;
    tell(session, LETTER_REFUSED, letter->topic, mqtt->strerror(code));
    return 0;
}

/* The library's own queue has no limit, so letters stay in the outbox until it is empty. */
static bool can_send(const struct session *session)
{
    return session->is_connected && !session->mqtt->want_write(session->client);
}

static int send_letters(struct session *session)
{
    int code = 0;
    for (struct mqtt_letter *letter;
         code == 0 && can_send(session) && (letter = mailbox_take(&session->plan->outbox));) {
        code = send_letter(session, letter);
        free(letter);
    }
    return code;
}

/* During a TLS handshake the library may want to write and yet wait for the peer, so until the
 * broker has answered it is tried at intervals, and not whenever the socket has room. */
static int take_turn(struct session *session)
{
    struct session_plan *plan = session->plan;
    const struct mqtt_library *mqtt = session->mqtt;
    const bool reads = !mailbox_is_full(&plan->inbox);
    const bool writes = session->is_connected && mqtt->want_write(session->client);
    struct pollfd sources[] = {
        { mqtt->socket(session->client), (short)((reads ? POLLIN : 0) | (writes ? POLLOUT : 0)),
          0 },
        { plan->stop_fd, POLLIN, 0 },
        { plan->outbox.fd, can_send(session) ? POLLIN : 0, 0 },
    };
    poll(sources, COUNT_OF(sources),
         reads && session->is_connected ? IDLE_MILLISECONDS : BRIEF_MILLISECONDS);
    if (sources[1].revents)
        return MOSQ_ERR_NO_CONN;
    errno = 0;
    return (sources[0].revents & ~POLLOUT ? mqtt->loop_read(session->client, 1) : 0)
               ?: (mqtt->want_write(session->client) ? mqtt->loop_write(session->client, 1) : 0)
               ?: send_letters(session)
               ?: mqtt->loop_misc(session->client);
}

static const char *explain(const struct session *session, int code)
{
    if (*session->reason.message)
        return session->reason.message;
    if (code == MOSQ_ERR_ERRNO && errno == EAFNOSUPPORT)
        return "this service may not use the network; it needs the drop-in mqtt.conf";
    if (code == MOSQ_ERR_EAI)
        return "its name cannot be looked up";
    if (code == MOSQ_ERR_KEEPALIVE)
        return "it does not answer";
    if (code == MOSQ_ERR_CONN_LOST || code == MOSQ_ERR_NO_CONN)
        return "it has hung up";
    return session->mqtt->strerror(code);
}

void session_run(struct session_plan *plan, struct error *error)
{
    struct session session = { plan, mqtt_library_load(NULL) };
    int code = open_connection(&session);
    const double deadline = clock_seconds() + GREETING_SECONDS;
    while (code == 0)
        code = session.is_connected || clock_seconds() < deadline ? take_turn(&session)
                                                                  : MOSQ_ERR_KEEPALIVE;
    error_set(error, 0, "%s", explain(&session, code));
    session.mqtt->destroy(session.client); /* with no farewell, so the will is published */
}
