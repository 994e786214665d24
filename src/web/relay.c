#include "web/relay.h"

#include <errno.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

enum { READ_BYTES = 256 << 10 };

struct relay {
    struct exchange *exchange;
    relay_handler *handler;
    int fd;
    struct loop_watch watch;
    ARRAY(char) input;
    json_t *line; /* whose picture is still arriving */
};

static size_t field(const json_t *line, const char *name)
{
    return (size_t)json_integer_value(json_object_get(line, name));
}

static void consume(struct relay *relay, size_t size)
{
    relay->input.count -= size;
    memmove(relay->input.items, relay->input.items + size, relay->input.count);
}

static bool pass_on(struct relay *relay)
{
    const char *end = relay->line ? NULL : memchr(relay->input.items, '\n', relay->input.count);
    if (end) {
        const size_t length = (size_t)(end - relay->input.items);
        relay->line = json_loadb(relay->input.items, length, 0, NULL);
        consume(relay, length + 1);
    }
    json_t *line = relay->line;
    const size_t size = field(line, "bytes");
    if (!line || relay->input.count < size)
        return false;
    const struct framebuffer picture = { relay->input.items, (int32_t)field(line, "width"),
                                         (int32_t)field(line, "height"), field(line, "pitch"),
                                         PIXEL_FORMAT_XRGB8888 };
    if (!relay->exchange->is_answered)
        relay->handler(relay->exchange, line, size ? &picture : NULL);
    consume(relay, size);
    json_decref(line);
    relay->line = NULL;
    return true;
}

static void receive(void *data)
{
    struct relay *relay = data;
    const bool has_room = ARRAY_RESERVE(&relay->input, relay->input.count + READ_BYTES);
    const ssize_t size =
        has_room ? read(relay->fd, relay->input.items + relay->input.count, READ_BYTES) : 0;
    if (size > 0) {
        relay->input.count += (size_t)size;
        while (pass_on(relay))
            continue;
    } else if (size == 0 || errno != EAGAIN) {
        loop_watch_finish(&relay->watch);
        if (!relay->exchange->is_answered)
            relay->handler(relay->exchange, NULL, NULL);
    }
}

struct relay *relay_create(struct exchange *exchange, relay_handler *handler)
{
    struct site *site = exchange->site;
    struct relay *relay = site->relay_count < MAX_RELAYS ? calloc(1, sizeof *relay) : NULL;
    if (relay) {
        site->relay_count++;
        *relay =
            (struct relay){ exchange, handler, bridge_connect(&site->bridge, exchange->rights) };
        if (relay->fd >= 0 &&
            loop_watch_init(&relay->watch, site->loop, relay->fd, receive, relay) == 0)
            return relay;
    }
    relay_destroy(relay);
    exchange_refuse(exchange, 503, "too many requests at once: the limit is %d", MAX_RELAYS);
    return NULL;
}

void relay_destroy(struct relay *relay)
{
    if (!relay)
        return;
    relay->exchange->site->relay_count--;
    loop_watch_finish(&relay->watch);
    if (relay->fd >= 0)
        close(relay->fd);
    json_decref(relay->line);
    ARRAY_FINISH(&relay->input);
    free(relay);
}

/* The socket's buffer holds the longest request. Should it not, the hang-up is reported. */
void relay_send(struct relay *relay, const char *request)
{
    const size_t length = strlen(request);
    struct iovec pieces[] = { { (char *)request, length }, { (char *)"\n", 1 } };
    const struct msghdr message = { .msg_iov = pieces, .msg_iovlen = COUNT_OF(pieces) };
    if (sendmsg(relay->fd, &message, MSG_NOSIGNAL) != (ssize_t)length + 1)
        shutdown(relay->fd, SHUT_RDWR);
}
