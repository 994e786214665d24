#include "kiosk/control/control.h"

#include <assert.h>
#include <errno.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/array.h"
#include "base/clock.h"
#include "base/json.h"
#include "base/log.h"
#include "kiosk/control/acceptor.h"
#include "kiosk/control/socket.h"

#define STALL_SECONDS 10.0 /* in which a client takes nothing of a picture */

#define HELD UINT64_MAX /* in place of a ticket */

enum {
    READ_BYTES = 4096,
    LINES_PER_TURN = 8, /* then other clients, input and frames have theirs */
    BYTES_PER_TURN = 256 << 10,
    BACKLOG_BYTES = 16 << 10,     /* of unsent replies, past which requests wait */
    MAX_UNSENT_BYTES = 256 << 10, /* of events, past which the client is dropped */
};

struct client {
    struct control *control;
    struct loop_watch watch; /* idle while a client that has hung up waits for a reply */
    int fd;
    enum client_rights rights;
    double last_heard;
    bool at_end; /* of its requests */
    bool is_deaf, is_skipping;
    uint32_t branch;        /* that its last request went to */
    uint32_t subscriptions; /* a bit for each branch */

    ARRAY(char) input, output;
    uint64_t ticket; /* that it waits for, or 0 */
    json_t *id;

    /* Bytes that go out once `before_bytes` of the output have. */
    char *bytes;
    size_t before_bytes, bytes_sent, byte_count;
    struct loop_timer stall;
};

struct control {
    struct loop *loop;
    control_handler *handler;
    void *data;
    struct listener listener;
    struct acceptor acceptor;
    struct client *clients[CONTROL_MAX_CLIENTS];
    size_t client_count;
    struct control *trunk; /* which has the clients; may be itself */
    uint32_t branch, branch_count;
    const char *screen;
};

static void serve(void *data);

static void drop_bytes(struct client *client)
{
    free(client->bytes);
    client->bytes = NULL;
    loop_timer_cancel(&client->stall);
}

static void client_destroy(struct client *client)
{
    struct control *control = client->control;
    for (size_t i = 0; i < control->client_count; i++)
        if (control->clients[i] == client)
            control->clients[i] = control->clients[--control->client_count];
    drop_bytes(client);
    loop_watch_finish(&client->watch);
    close(client->fd);
    json_decref(client->id);
    ARRAY_FINISH(&client->input);
    ARRAY_FINISH(&client->output);
    free(client);
}

/* What it has sent is still carried out: a script need not wait for replies. */
static void deafen(struct client *client)
{
    client->is_deaf = true;
    client->output.count = 0;
    drop_bytes(client);
}

/* The hang-up that follows brings the client back to `serve`, which frees it. */
static void dismiss(void *data)
{
    struct client *client = data;
    shutdown(client->fd, SHUT_RDWR);
    deafen(client);
    client->at_end = true;
    client->input.count = 0;
}

static const char *line_end(const struct client *client)
{
    return client->input.count ? memchr(client->input.items, '\n', client->input.count) : NULL;
}

static bool takes_requests(const struct client *client)
{
    return !client->ticket && !client->bytes && client->output.count < BACKLOG_BYTES;
}

/* A socket with room is writable, which also serves to come back for lines already read. */
static void update_interest(struct client *client)
{
    if (client->is_deaf && client->ticket) {
        loop_watch_finish(&client->watch);
        return;
    }
    if (!client->watch.loop &&
        loop_watch_init(&client->watch, client->control->loop, client->fd, serve, client) < 0)
        return;
    const bool has_line = line_end(client);
    const bool reads = takes_requests(client) && !has_line && !client->at_end;
    const bool writes =
        client->output.count > 0 || client->bytes || (takes_requests(client) && has_line);
    loop_watch_set_interest(&client->watch,
                            (reads ? LOOP_READABLE : 0) | (writes ? LOOP_WRITABLE : 0));
}

static int append_output(const char *text, size_t size, void *data)
{
    struct client *client = data;
    if (client->output.count + size > MAX_UNSENT_BYTES ||
        !ARRAY_RESERVE(&client->output, client->output.count + size))
        return -1;
    memcpy(client->output.items + client->output.count, text, size);
    client->output.count += size;
    return 0;
}

static void send_line(struct client *client, const json_t *message)
{
    const size_t format = JSON_COMPACT | JSON_REAL_PRECISION(10);
    if (!client->is_deaf && (json_dump_callback(message, append_output, client, format) < 0 ||
                             append_output("\n", 1, client) < 0))
        dismiss(client);
}

void client_reply(struct client *client, json_t *id, json_t *fields, const char *failure)
{
    json_t *reply = json_pack("{si so* sb so*}", "version", CONTROL_VERSION, "id", id, "ok",
                              !failure, "error", failure ? json_text(failure) : NULL);
    json_object_update(reply, fields);
    send_line(client, reply);
    json_decref(reply);
    json_decref(fields);
}

void client_defer(struct client *client, json_t *id, uint64_t ticket)
{
    client->ticket = ticket;
    client->id = id;
}

void client_hold(struct client *client)
{
    assert(!client->ticket);
    client->ticket = HELD;
}

void client_subscribe(struct client *client)
{
    client->subscriptions |= 1U << client->branch;
}

/* Returns how much went. */
static size_t send_some(struct client *client, const char *data, size_t size)
{
    const ssize_t sent = send(client->fd, data, MIN(size, BYTES_PER_TURN), MSG_NOSIGNAL);
    if (sent < 0 && errno != EAGAIN && errno != EINTR)
        deafen(client);
    return sent > 0 ? (size_t)sent : 0;
}

static void flush(struct client *client)
{
    const size_t ready = client->bytes ? client->before_bytes : client->output.count;
    size_t sent = ready > 0 ? send_some(client, client->output.items, ready) : 0;
    if (sent > 0) {
        client->output.count -= sent;
        client->before_bytes = ready - sent;
        memmove(client->output.items, client->output.items + sent, client->output.count);
    }
    if (!client->bytes || client->before_bytes > 0)
        return;
    sent = send_some(client, client->bytes + client->bytes_sent,
                     client->byte_count - client->bytes_sent);
    client->bytes_sent += sent;
    if (client->bytes_sent == client->byte_count)
        drop_bytes(client);
    else if (sent > 0)
        loop_timer_set(&client->stall, clock_seconds() + STALL_SECONDS);
}

static void receive(struct client *client)
{
    if (!ARRAY_RESERVE(&client->input, client->input.count + READ_BYTES)) {
        dismiss(client);
        return;
    }
    const ssize_t size = read(client->fd, client->input.items + client->input.count, READ_BYTES);
    if (size > 0) {
        client->input.count += (size_t)size;
        client->last_heard = clock_seconds();
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        client->at_end = true;
        client->input.items[client->input.count++] = '\n'; /* the last line may lack one */
    }
}

static bool is_blank(const char *line, size_t length)
{
    while (length > 0 && line[length - 1] && strchr(" \t\r", line[length - 1]))
        length--;
    return length == 0;
}

/* A line that is too long gets its refusal at once, and the rest of it is thrown away. */
static bool take_line(struct client *client)
{
    char *line = client->input.items;
    const char *end = line_end(client);
    const size_t length = end ? (size_t)(end - line) : client->input.count;
    if (!end && !client->is_skipping && length <= CONTROL_MAX_LINE_BYTES)
        return false;
    if (length > CONTROL_MAX_LINE_BYTES && !client->is_skipping)
        client_reply(client, NULL, NULL, "the line is longer than 65536 bytes");
    else if (!client->is_skipping && !is_blank(line, length))
        client->control->handler(client->control->data, client, line, length);
    if (client->ticket == HELD)
        return false;
    client->is_skipping = !end;
    const size_t used = MIN(length + 1, client->input.count);
    client->input.count -= used;
    memmove(line, line + used, client->input.count);
    return end;
}

static void serve(void *data)
{
    struct client *client = data;
    struct pollfd state = { client->fd, 0, 0 };
    if (poll(&state, 1, 0) > 0)
        deafen(client);
    flush(client);
    if (takes_requests(client) && !line_end(client) && !client->at_end)
        receive(client);
    for (int i = 0; i < LINES_PER_TURN && takes_requests(client); i++)
        if (!take_line(client))
            break;
    flush(client);

    const bool has_work =
        client->ticket || client->bytes || client->output.count || line_end(client);
    if (client->at_end && !has_work && (client->is_deaf || !client->subscriptions))
        client_destroy(client);
    else
        update_interest(client);
}

/* Silent clients must not lock the others out: the longest silent goes, listeners last. */
static void make_room(struct control *control)
{
    struct client *quietest = control->clients[0];
    for (size_t i = 1; i < control->client_count; i++) {
        struct client *client = control->clients[i];
        const bool waits = client->subscriptions || client->ticket;
        if (waits != (quietest->subscriptions || quietest->ticket)
                ? !waits
                : client->last_heard < quietest->last_heard)
            quietest = client;
    }
    log_warning("the control socket has %d clients; dropping the quietest", CONTROL_MAX_CLIENTS);
    client_destroy(quietest);
}

void control_adopt(struct control *control, int fd, enum client_rights rights)
{
    struct client *client = calloc(1, sizeof *client);
    if (!client || loop_watch_init(&client->watch, control->loop, fd, serve, client) < 0) {
        free(client);
        close(fd);
        return;
    }
    client->control = control;
    client->fd = fd;
    client->rights = rights;
    client->last_heard = clock_seconds();
    loop_timer_init(&client->stall, control->loop, dismiss, client);
    if (control->client_count == CONTROL_MAX_CLIENTS)
        make_room(control);
    control->clients[control->client_count++] = client;
}

void client_turn_to(struct client *client, const struct control *control)
{
    client->branch = control->branch;
}

enum client_rights client_rights(const struct client *client)
{
    return client->rights;
}

static void adopt_local(void *control, int fd)
{
    control_adopt(control, fd, RIGHTS_LOCAL);
}

struct control *control_create(struct loop *loop, control_handler *handler, void *data)
{
    struct control *control = calloc(1, sizeof *control);
    if (control)
        *control = (struct control){ loop, handler, data, .listener.fd = -1, .trunk = control };
    return control;
}

struct control *control_create_branch(struct control *trunk, const char *screen)
{
    struct control *control = control_create(trunk->loop, NULL, NULL);
    if (!control)
        return NULL;
    control->trunk = trunk;
    control->branch = ++trunk->branch_count;
    control->screen = screen;
    return control;
}

int control_listen(struct control *control, const char *path, struct error *error)
{
    struct listener *listener = &control->listener;
    const int result = listener_init(listener, path, error);
    if (result < 0)
        return result;
    if (acceptor_init(&control->acceptor, control->loop, listener->fd, adopt_local, control) < 0)
        return error_no_memory(error);
    log_debug("listening on %s", listener->address.sun_path);
    return 0;
}

void control_destroy(struct control *control)
{
    if (!control)
        return;
    for (size_t i = control->client_count; i > 0; i--)
        client_destroy(control->clients[i - 1]);
    acceptor_finish(&control->acceptor);
    listener_finish(&control->listener);
    free(control);
}

static struct client *find_waiting(const struct control *control, uint64_t ticket)
{
    for (size_t i = 0; control && i < control->trunk->client_count; i++) {
        struct client *client = control->trunk->clients[i];
        if (client->ticket == ticket && client->branch == control->branch)
            return client;
    }
    return NULL;
}

static void resume(struct client *client, json_t *fields, const char *failure)
{
    client_reply(client, client->id, fields, failure);
    client_defer(client, NULL, 0);
    update_interest(client);
}

void control_complete(struct control *control, uint64_t ticket, const char *failure)
{
    for (struct client *client; (client = find_waiting(control, ticket));)
        resume(client, NULL, failure);
}

void control_release(struct control *control)
{
    for (struct client *client; (client = find_waiting(control, HELD));) {
        client->ticket = 0;
        update_interest(client);
    }
}

void control_complete_with_fields(struct control *control, uint64_t ticket, json_t *fields)
{
    struct client *client = find_waiting(control, ticket);
    if (client)
        resume(client, fields, NULL);
    else
        json_decref(fields);
}

void control_complete_with_bytes(struct control *control, uint64_t ticket, json_t *fields,
                                 void *bytes, size_t size)
{
    struct client *client = find_waiting(control, ticket);
    control_complete_with_fields(control, ticket, fields);
    if (!client || client->is_deaf) {
        free(bytes);
        return;
    }
    client->bytes = bytes;
    client->byte_count = size;
    client->bytes_sent = 0;
    client->before_bytes = client->output.count;
    loop_timer_set(&client->stall, clock_seconds() + STALL_SECONDS);
}

size_t control_count_transfers(const struct control *control)
{
    size_t count = 0;
    for (size_t i = 0; control && i < control->trunk->client_count; i++)
        count += control->trunk->clients[i]->bytes != NULL;
    return count;
}

void control_announce(struct control *control, const char *event, json_t *fields)
{
    const uint32_t branch = control ? control->branch : 0;
    json_t *message =
        json_pack("{ss ss*}", "event", event, "screen", branch ? control->screen : NULL);
    control = control ? control->trunk : NULL;
    json_object_update(message, fields);
    for (size_t i = 0; control && i < control->client_count; i++) {
        if (control->clients[i]->subscriptions >> branch & 1) {
            send_line(control->clients[i], message);
            update_interest(control->clients[i]);
        }
    }
    json_decref(message);
    json_decref(fields);
}
