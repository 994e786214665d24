/* One request and its answer, and what all of them share. It all belongs to the page's thread. */
#pragma once

#include <limits.h>

#include "base/array.h"
#include "web/bridge.h"
#include "web/gate.h"

struct site {
    const struct web_module *module;
    struct web_options options;
    struct loop *loop;
    struct bridge bridge;
    struct gate gate;
    uint32_t relay_count;
    struct live_stream *stream;
    struct thumbnails *thumbnails;
    struct draft *draft; /* the one file that is being saved, or NULL */
};

struct exchange {
    struct site *site;
    struct http_connection *connection;
    enum client_rights rights;
    bool is_answered;

    /* Set by its route. The body, or each message, is gathered for `complete` unless there is a
     * `receive`. None but `release` is called once it has been answered. */
    void (*receive)(struct exchange *exchange, const void *bytes, size_t size);
    void (*complete)(struct exchange *exchange);
    void (*release)(struct exchange *exchange);
    void *state;
    ARRAY(char) body;
    size_t body_limit;
};

typedef void route_handler(struct exchange *exchange, const struct http_request *request);

/* The hooks of struct http_hooks. */
void exchange_receive(void *session, const void *bytes, size_t size, bool is_last);
void exchange_destroy(void *session);

/* Gives it to another route's code, after calling `release`. */
void exchange_hand_over(struct exchange *exchange);

/* Each of these answers it. */
void exchange_reply(struct exchange *exchange, int status, const char *type, const void *bytes,
                    size_t size);
/* Takes over the value, which is NULL if memory ran out. */
void exchange_reply_json(struct exchange *exchange, int status, json_t *value);
void exchange_refuse(struct exchange *exchange, int status, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* With the status that suits a negative errno. */
void exchange_fail(struct exchange *exchange, int code, const struct error *error);
/* Ends an answer that has no length, or a WebSocket. */
void exchange_finish(struct exchange *exchange);

/* Begins an answer that has no length. */
void exchange_start(struct exchange *exchange, const char *type);
void exchange_send(struct exchange *exchange, enum http_piece piece, const void *bytes,
                   size_t size);
/* As one line. A NULL value finishes the exchange. */
void exchange_send_json(struct exchange *exchange, enum http_piece piece, const json_t *value);

/* Copies the argument `file`, with its \xNN undone. If there is none, it refuses and gives false.
 */
bool exchange_read_path(struct exchange *exchange, const struct http_request *request,
                        char path[PATH_MAX]);
