/* vitrine-web.so: an HTTP and WebSocket server, a JPEG encoder and the page's files. It is all of
 * the page that needs further libraries, and it knows nothing else of vitrine.
 *
 * A server belongs to one thread at a time. Its hooks are called only from `serve` and `destroy`.
 * A connection carries one request. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/pixels.h"

#define WEB_MODULE_FILE "vitrine-web.so"
#define WEB_MODULE_SYMBOL "vitrine_web_module"

enum { WEB_MODULE_VERSION = 1, HTTP_MAX_ARGUMENTS = 8, HTTP_MAX_CONNECTIONS = 64 };

struct http_server;
struct http_connection;

/* A header that is missing is empty. It all lasts until `begin` returns. */
struct http_request {
    const char *method; /* GET, POST, PUT, or empty for any other */
    const char *path, *host, *origin, *authorization;
    const char *arguments[HTTP_MAX_ARGUMENTS + 1]; /* "name=value", decoded; then NULL */
    int64_t length;                                /* of the body; negative if it is not told */
    bool wants_websocket, expects_continue;
};

struct http_hooks {
    /* Gives the session that the next two get, or NULL to hang up. */
    void *(*begin)(void *data, struct http_connection *connection,
                   const struct http_request *request);
    /* A piece of the body, or of a WebSocket's message. */
    void (*receive)(void *session, const void *bytes, size_t size, bool is_last);
    void (*end)(void *session);
    /* `wake_fd` is readable. */
    void (*wake)(void *data);
    void *data;
};

struct http_settings {
    struct http_hooks hooks;
    int wake_fd;
    const char *certificate, *key; /* PEM files; NULL for no TLS */
};

enum http_piece { HTTP_RAW, HTTP_TEXT_MESSAGE, HTTP_BINARY_MESSAGE };

struct page_file {
    const char *name;
    size_t size;
    const unsigned char *bytes;
};

struct web_module {
    uint32_t version;
    const struct page_file *files; /* ends with a zeroed one */

    /* NULL on failure. */
    struct http_server *(*create)(const struct http_settings *settings);
    void (*destroy)(struct http_server *server);
    /* Waits for something to happen, and deals with it. */
    void (*serve)(struct http_server *server);
    /* Takes over a socket that has been accepted, unless there are too many already. */
    bool (*adopt)(struct http_server *server, int fd);

    /* Within `begin`: agrees to the WebSocket. */
    void (*upgrade)(struct http_connection *connection);
    /* Queues a copy. A peer that falls too far behind is dropped. */
    void (*send)(struct http_connection *connection, enum http_piece piece, const void *bytes,
                 size_t size);
    /* Hangs up once all has been sent. */
    void (*finish)(struct http_connection *connection);

    /* On any thread. Gives bytes from malloc for an XRGB8888 picture, or NULL. */
    void *(*encode_jpeg)(const struct framebuffer *picture, int quality, size_t *size);
};
