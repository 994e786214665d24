/* The control socket's clients: lines in, lines out, and no waiting for any of them.
 *
 * Each client's requests are answered in order. While one is unanswered, or the client is behind
 * with its reading, no more are taken from it, so what it can cost in memory is bounded. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "base/loop.h"

enum {
    CONTROL_VERSION = 1,
    CONTROL_MAX_LINE_BYTES = 65536,
    CONTROL_MAX_CLIENTS = 64,
};

enum client_rights {
    RIGHTS_LOCAL,  /* at the machine itself */
    RIGHTS_REMOTE, /* over a network: confined to the content folders, and told no token */
    RIGHTS_WATCH,  /* the same, and it changes nothing */
    RIGHTS_WALL,   /* as RIGHTS_REMOTE, for what every box of a wall is asked alike */
};

struct control;
struct client;

/* It must call client_reply, client_defer or client_hold, once. */
typedef void control_handler(void *data, struct client *client, const char *line, size_t length);

/* NULL when memory runs out. */
struct control *control_create(struct loop *loop, control_handler *handler, void *data);
/* For a further stage behind the same socket. It has tickets and events of its own, and no clients
 * but those that are turned to it. Its events carry `screen`. Destroy it first. */
struct control *control_create_branch(struct control *trunk, const char *screen);
void control_destroy(struct control *control);
/* Takes local clients, at a path as for listener_init. */
int control_listen(struct control *control, const char *path, struct error *error);
/* Takes over a connected, non-blocking socket. */
void control_adopt(struct control *control, int fd, enum client_rights rights);

/* For the handler: what the client now waits for, or subscribes to, is this one's. */
void client_turn_to(struct client *client, const struct control *control);
enum client_rights client_rights(const struct client *client);

/* Those that follow take over their JSON values, which may be NULL. None of them calls the handler
 * or frees a client. */

/* Sends `fields` with the request's `id`, or else the failure. */
void client_reply(struct client *client, json_t *id, json_t *fields, const char *failure);
/* The reply will come from control_complete. */
void client_defer(struct client *client, json_t *id, uint64_t ticket);
/* The same line comes to the handler again after control_release. */
void client_hold(struct client *client);
void client_subscribe(struct client *client);

/* These allow a NULL control. */

/* Replies to all who wait for the ticket. */
void control_complete(struct control *control, uint64_t ticket, const char *failure);
/* Replies to the one who does. */
void control_complete_with_fields(struct control *control, uint64_t ticket, json_t *fields);
/* The same, and sends bytes after the line. It takes over `bytes`, to free(). */
void control_complete_with_bytes(struct control *control, uint64_t ticket, json_t *fields,
                                 void *bytes, size_t size);
void control_release(struct control *control);
/* How many clients are still being sent bytes. */
size_t control_count_transfers(const struct control *control);
void control_announce(struct control *control, const char *event, json_t *fields);
