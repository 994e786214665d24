/* libwebsockets behind struct web_module. It parses, speaks TLS and frames messages; the heads of
 * responses are the caller's, which is why only HTTP/1.1 is offered. */
#include <fcntl.h>
#include <libwebsockets.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "web/module/parts.h"

enum {
    HEAD_BYTES = 8192,
    READ_BYTES = 64 << 10,
    MAX_WAITING_PIECES = 1024,
    HANG_UP_CHECK_MICROSECONDS = 100000,
    SILENCE_SECONDS = 10, /* in the middle of a request */
    STALL_SECONDS = 60,   /* for one piece to be taken */
};

struct queued_piece {
    struct queued_piece *next;
    enum http_piece kind;
    size_t size;
    unsigned char bytes[]; /* after LWS_PRE of room for a frame's header */
};

struct http_connection {
    struct lws *lws;
    void *session;
    struct queued_piece *first, *last;
    uint32_t piece_count;
    enum { PHASE_BEGINNING, PHASE_UPGRADING, PHASE_OPEN } phase;
    bool is_finished;
};

struct http_server {
    struct http_hooks hooks;
    struct lws_context *context;
    struct lws_vhost *vhost;
    int32_t connection_count;
};

/* A request's texts, one after another. */
struct head_copy {
    struct lws *lws;
    size_t used;
    char text[HEAD_BYTES + 64];
};

static const char *copy_header(struct head_copy *head, enum lws_token_indexes token, int fragment)
{
    char *text = head->text + head->used;
    const int room = (int)(sizeof head->text - head->used);
    const int length = fragment < 0 ? lws_hdr_copy(head->lws, text, room, token)
                                    : lws_hdr_copy_fragment(head->lws, text, room, token, fragment);
    if (length <= 0)
        return "";
    head->used += (size_t)length + 1;
    return text;
}

static struct http_request read_request(struct head_copy *head)
{
    static const struct {
        enum lws_token_indexes token;
        const char *name;
    } methods[] = { { WSI_TOKEN_GET_URI, "GET" },
                    { WSI_TOKEN_POST_URI, "POST" },
                    { WSI_TOKEN_PUT_URI, "PUT" } };
    struct http_request request = { "", "" };
    for (size_t i = 0; i < COUNT_OF(methods) && !*request.path; i++) {
        request.path = copy_header(head, methods[i].token, NONE);
        request.method = *request.path ? methods[i].name : "";
    }
    request.host = copy_header(head, WSI_TOKEN_HOST, NONE);
    request.origin = copy_header(head, WSI_TOKEN_ORIGIN, NONE);
    request.authorization = copy_header(head, WSI_TOKEN_HTTP_AUTHORIZATION, NONE);
    for (int i = 0; i < HTTP_MAX_ARGUMENTS; i++)
        request.arguments[i] = copy_header(head, WSI_TOKEN_HTTP_URI_ARGS, i);
    const char *length = copy_header(head, WSI_TOKEN_HTTP_CONTENT_LENGTH, NONE);
    request.length =
        *length && !length[strspn(length, "0123456789")] ? strtoll(length, NULL, 10) : -1;
    request.wants_websocket = !strcasecmp(copy_header(head, WSI_TOKEN_UPGRADE, NONE), "websocket");
    request.expects_continue = *copy_header(head, WSI_TOKEN_HTTP_EXPECT, NONE);
    return request;
}

static struct http_connection *begin(struct http_server *server, struct lws *lws)
{
    struct http_connection *connection =
        lws_get_opaque_user_data(lws) ? NULL : calloc(1, sizeof *connection);
    if (!connection)
        return NULL;
    connection->lws = lws;
    lws_set_opaque_user_data(lws, connection);
    struct head_copy head = { lws };
    const struct http_request request = read_request(&head);
    connection->session = server->hooks.begin(server->hooks.data, connection, &request);
    return connection->session ? connection : NULL;
}

static void drop_piece(struct http_connection *connection)
{
    struct queued_piece *piece = connection->first;
    connection->first = piece->next;
    connection->piece_count--;
    free(piece);
}

static void end(struct http_server *server, struct lws *lws)
{
    struct http_connection *connection = lws_get_opaque_user_data(lws);
    if (!connection)
        return;
    lws_set_opaque_user_data(lws, NULL);
    connection->phase = PHASE_BEGINNING;
    if (connection->session)
        server->hooks.end(connection->session);
    while (connection->first)
        drop_piece(connection);
    free(connection);
}

/* The library keeps what the socket does not take, and calls back once that has gone. */
static int write_piece(struct http_connection *connection)
{
    static const enum lws_write_protocol protocols[] = { [HTTP_RAW] = LWS_WRITE_HTTP,
                                                         [HTTP_TEXT_MESSAGE] = LWS_WRITE_TEXT,
                                                         [HTTP_BINARY_MESSAGE] = LWS_WRITE_BINARY };
    struct queued_piece *piece = connection->first;
    const int result =
        lws_write(connection->lws, piece->bytes + LWS_PRE, piece->size, protocols[piece->kind]);
    drop_piece(connection);
    return MIN(result, 0);
}

static int write_next(struct http_connection *connection)
{
    if (!connection->first) {
        lws_set_timeout(connection->lws, NO_PENDING_TIMEOUT, 0);
        return connection->is_finished ? -1 : 0;
    }
    lws_set_timeout(connection->lws, PENDING_TIMEOUT_USER_OK, STALL_SECONDS);
    lws_callback_on_writable(connection->lws);
    return write_piece(connection);
}

/* A request that is refused at once has its answer before any of its body is read. */
static int answer_now(struct http_connection *connection)
{
    int result = 0;
    while (connection->first && result == 0)
        result = write_piece(connection);
    return connection->is_finished ? -1 : result;
}

/* Once it has the whole request the library reads no more. It would never see the peer go, and
 * would spin on that, or on whatever else arrives. */
static void await_answer(struct lws *lws)
{
    lws_set_timer_usecs(lws, HANG_UP_CHECK_MICROSECONDS);
}

static bool has_hung_up(struct lws *lws)
{
    await_answer(lws);
    return poll(&(struct pollfd){ lws_get_socket_fd(lws), POLLIN, 0 }, 1, 0) > 0;
}

static int begin_plain(struct http_server *server, struct lws *lws)
{
    struct http_connection *connection = begin(server, lws);
    if (!connection)
        return -1;
    connection->phase = PHASE_OPEN;
    if (!lws_hdr_total_length(lws, WSI_TOKEN_GET_URI))
        return answer_now(connection);
    lws_callback_on_writable(lws);
    await_answer(lws);
    return 0;
}

static int begin_upgrade(struct http_server *server, struct lws *lws)
{
    struct http_connection *connection = begin(server, lws);
    if (connection && connection->phase == PHASE_UPGRADING)
        return 0;
    if (connection)
        answer_now(connection);
    return -1;
}

static int handle_connection(struct http_server *server, struct http_connection *connection,
                             enum lws_callback_reasons reason, const void *bytes, size_t size)
{
    switch (reason) {
    case LWS_CALLBACK_ESTABLISHED:
        connection->phase = PHASE_OPEN;
        lws_callback_on_writable(connection->lws);
        return 0;
    case LWS_CALLBACK_HTTP_BODY:
        server->hooks.receive(connection->session, bytes, size, false);
        return 0;
    case LWS_CALLBACK_HTTP_BODY_COMPLETION:
        lws_set_timeout(connection->lws, NO_PENDING_TIMEOUT, 0);
        server->hooks.receive(connection->session, "", 0, true);
        await_answer(connection->lws);
        return 0;
    case LWS_CALLBACK_RECEIVE:
        server->hooks.receive(connection->session, bytes, size,
                              lws_is_final_fragment(connection->lws));
        return 0;
    case LWS_CALLBACK_HTTP_WRITEABLE:
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return write_next(connection);
    default:
        return 0;
    }
}

static int handle(struct lws *lws, enum lws_callback_reasons reason, void *user, void *bytes,
                  size_t size)
{
    (void)user;
    struct http_server *server = lws ? lws_context_user(lws_get_context(lws)) : NULL;
    if (!server)
        return 0;
    switch (reason) {
    case LWS_CALLBACK_RAW_RX_FILE:
        server->hooks.wake(server->hooks.data);
        return 0;
    case LWS_CALLBACK_WSI_CREATE:
        server->connection_count++;
        return 0;
    case LWS_CALLBACK_WSI_DESTROY:
        server->connection_count--;
        end(server, lws);
        return 0;
    case LWS_CALLBACK_CLOSED:
    case LWS_CALLBACK_CLOSED_HTTP:
        end(server, lws);
        return 0;
    case LWS_CALLBACK_TIMER:
        return has_hung_up(lws) ? -1 : 0;
    case LWS_CALLBACK_HTTP:
        return begin_plain(server, lws);
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        return begin_upgrade(server, lws);
    case LWS_CALLBACK_ESTABLISHED:
    case LWS_CALLBACK_HTTP_BODY:
    case LWS_CALLBACK_HTTP_BODY_COMPLETION:
    case LWS_CALLBACK_RECEIVE:
    case LWS_CALLBACK_HTTP_WRITEABLE:
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return lws_get_opaque_user_data(lws)
                   ? handle_connection(server, lws_get_opaque_user_data(lws), reason, bytes, size)
                   : -1;
    default:
        return 0;
    }
}

static void destroy(struct http_server *server)
{
    if (server && server->context)
        lws_context_destroy(server->context);
    free(server);
}

/* The library closes what it is given. */
static bool watch_descriptor(struct http_server *server, int fd)
{
    const lws_sock_file_fd_type copy = { .filefd = fcntl(fd, F_DUPFD_CLOEXEC, 0) };
    return copy.filefd >= 0 &&
           lws_adopt_descriptor_vhost(server->vhost, LWS_ADOPT_RAW_FILE_DESC, copy, "http", NULL);
}

static struct http_server *create(const struct http_settings *settings)
{
    static const struct lws_protocols protocols[] = {
        { "http", handle, .rx_buffer_size = 4096, .tx_packet_size = 1 << 20 }, { 0 }
    };
    /* A viewer that has vanished must not keep its place for long. */
    static const lws_retry_bo_t pings = { .secs_since_valid_ping = 20,
                                          .secs_since_valid_hangup = 40 };
    struct http_server *server = calloc(1, sizeof *server);
    if (!server)
        return NULL;
    server->hooks = settings->hooks;
    const struct lws_context_creation_info info = {
        .port = CONTEXT_PORT_NO_LISTEN_SERVER,
        .protocols = protocols,
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS |
                   (settings->certificate ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0),
        .ssl_cert_filepath = settings->certificate,
        .ssl_private_key_filepath = settings->key,
        .alpn = "http/1.1",
        .max_http_header_data = HEAD_BYTES,
        .pt_serv_buf_size = READ_BYTES,
        .fd_limit_per_thread = 2 * HTTP_MAX_CONNECTIONS,
        .timeout_secs = SILENCE_SECONDS,
        .timeout_secs_ah_idle = SILENCE_SECONDS,
        .retry_and_idle_policy = &pings,
        .gid = -1,
        .uid = -1,
        .user = server,
    };
    lws_set_log_level(0, NULL);
    server->context = lws_create_context(&info);
    server->vhost = server->context ? lws_create_vhost(server->context, &info) : NULL;
    if (server->vhost && watch_descriptor(server, settings->wake_fd)) {
        server->connection_count = 0;
        return server;
    }
    destroy(server);
    return NULL;
}

static void serve(struct http_server *server)
{
    lws_service(server->context, 0);
}

static bool adopt(struct http_server *server, int fd)
{
    if (server->connection_count >= HTTP_MAX_CONNECTIONS)
        return false;
    lws_adopt_socket_vhost(server->vhost, fd);
    return true;
}

static void upgrade(struct http_connection *connection)
{
    connection->phase = PHASE_UPGRADING;
}

static void finish(struct http_connection *connection)
{
    connection->is_finished = true;
    if (connection->phase == PHASE_OPEN)
        lws_callback_on_writable(connection->lws);
}

static void send_piece(struct http_connection *connection, enum http_piece kind, const void *bytes,
                       size_t size)
{
    if (connection->is_finished)
        return;
    struct queued_piece *piece = connection->piece_count < MAX_WAITING_PIECES
                                     ? malloc(sizeof *piece + LWS_PRE + size)
                                     : NULL;
    if (!piece) {
        while (connection->first)
            drop_piece(connection);
        finish(connection);
        return;
    }
    *piece = (struct queued_piece){ NULL, kind, size };
    memcpy(piece->bytes + LWS_PRE, bytes, size);
    *(connection->first ? &connection->last->next : &connection->first) = piece;
    connection->last = piece;
    connection->piece_count++;
    if (connection->phase == PHASE_OPEN)
        lws_callback_on_writable(connection->lws);
}

__attribute__((visibility("default"))) const struct web_module vitrine_web_module = {
    WEB_MODULE_VERSION, page_files, create,      destroy, serve, adopt, upgrade,
    send_piece,         finish,     encode_jpeg,
};
