#include "fleet/channel.h"

#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

enum { READ_BYTES = 256 << 10, MAX_WAITING = 4096, MAX_WAITING_BYTES = 4 << 20 };

#define SUBSCRIPTION UINT64_MAX /* the tag of the channel's own request */

static void serve(void *data);

static void drop_front(char *items, size_t *count, size_t size)
{
    *count -= size;
    memmove(items, items + size, *count);
}

static void hang_up(struct channel *channel)
{
    if (!channel->watch.loop)
        return;
    loop_watch_finish(&channel->watch);
    close(channel->watch.fd);
}

static int enqueue(struct channel *channel, const char *request, size_t size, uint64_t tag)
{
    if (channel->tags.count >= MAX_WAITING || channel->output.count >= MAX_WAITING_BYTES)
        return -EBUSY;
    if (!ARRAY_RESERVE(&channel->output, channel->output.count + size + 1) ||
        !ARRAY_APPEND(&channel->tags))
        return -ENOMEM;
    channel->tags.items[channel->tags.count - 1] = tag;
    for (size_t i = 0; i < size; i++)
        channel->output.items[channel->output.count++] =
            (char)(request[i] == '\n' ? ' ' : request[i]);
    channel->output.items[channel->output.count++] = '\n';
    loop_watch_set_interest(&channel->watch, LOOP_READABLE | LOOP_WRITABLE);
    return 0;
}

static int dial(struct channel *channel)
{
    static const char subscribe[] = "{\"command\": \"events\"}";
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, ends) < 0)
        return -errno;
    const int result = loop_watch_init(&channel->watch, channel->loop, ends[0], serve, channel);
    if (result < 0) {
        close(ends[0]);
        close(ends[1]);
        return result;
    }
    stage_adopt_client(channel->stage, ends[1], channel->rights);
    return channel->listener.event ? enqueue(channel, subscribe, strlen(subscribe), SUBSCRIPTION)
                                   : 0;
}

static void answer(struct channel *channel, json_t *fields, const char *bytes, size_t size)
{
    const uint64_t tag = channel->tags.items[0];
    memmove(channel->tags.items, channel->tags.items + 1, --channel->tags.count * sizeof tag);
    if (tag != SUBSCRIPTION && channel->listener.reply)
        channel->listener.reply(channel->listener.data,
                                &(struct channel_reply){ fields, tag, bytes, size });
}

/* Returns how many bytes the message at `start` has, or 0 if it is not all there. */
static size_t take_message(struct channel *channel, const char *start, size_t available)
{
    const char *end = memchr(start, '\n', available);
    if (!end)
        return 0;
    json_t *fields = json_loadb(start, (size_t)(end - start), 0, NULL);
    const size_t size =
        (size_t)(end + 1 - start) + (size_t)json_integer_value(json_object_get(fields, "bytes"));
    const bool is_event = json_object_get(fields, "event");
    if (is_event && channel->listener.event)
        channel->listener.event(channel->listener.data, fields);
    else if (!is_event && size <= available && channel->tags.count > 0)
        answer(channel, fields, start, size);
    json_decref(fields);
    return size <= available ? size : 0;
}

/* The kiosk drops a client when it has too many. The next request dials again. */
static void recover(struct channel *channel)
{
    hang_up(channel);
    channel->input.count = channel->output.count = 0;
    json_t *failure = json_pack("{si sb ss}", "version", CONTROL_VERSION, "ok", false, "error",
                                "the kiosk has too many clients");
    for (size_t left = channel->tags.count; left > 0; left--)
        answer(channel, failure, NULL, 0);
    json_decref(failure);
}

static bool receive(struct channel *channel)
{
    if (!ARRAY_RESERVE(&channel->input, channel->input.count + READ_BYTES))
        return false;
    const ssize_t size =
        read(channel->watch.fd, channel->input.items + channel->input.count, READ_BYTES);
    if (size <= 0)
        return size < 0 && errno == EAGAIN;
    channel->input.count += (size_t)size;
    size_t used = 0;
    for (size_t more;
         (more = take_message(channel, channel->input.items + used, channel->input.count - used));)
        used += more;
    if (used > 0)
        drop_front(channel->input.items, &channel->input.count, used);
    if (channel->input.count == 0 && used > READ_BYTES) /* it has held a picture */
        ARRAY_FINISH(&channel->input);
    return true;
}

static void serve(void *data)
{
    struct channel *channel = data;
    const ssize_t sent = channel->output.count ? send(channel->watch.fd, channel->output.items,
                                                      channel->output.count, MSG_NOSIGNAL)
                                               : 0;
    if (sent > 0)
        drop_front(channel->output.items, &channel->output.count, (size_t)sent);
    if (sent > 0 && channel->output.count == 0)
        loop_watch_set_interest(&channel->watch, LOOP_READABLE);
    if (!receive(channel))
        recover(channel);
}

int channel_init(struct channel *channel, struct stage *stage, struct loop *loop,
                 enum client_rights rights, const struct channel_listener *listener)
{
    *channel = (struct channel){ stage, loop, rights, *listener };
    return dial(channel);
}

void channel_finish(struct channel *channel)
{
    hang_up(channel);
    ARRAY_FINISH(&channel->input);
    ARRAY_FINISH(&channel->output);
    ARRAY_FINISH(&channel->tags);
}

int channel_send(struct channel *channel, const char *request, size_t size, uint64_t tag)
{
    return (channel->watch.loop ? 0 : dial(channel)) ?: enqueue(channel, request, size, tag);
}

int channel_send_json(struct channel *channel, json_t *request, uint64_t tag)
{
    char *text = json_dumps(request, JSON_COMPACT | JSON_REAL_PRECISION(15));
    const int result = text ? channel_send(channel, text, strlen(text), tag) : -ENOMEM;
    json_decref(request);
    free(text);
    return result;
}
