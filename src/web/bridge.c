#include "web/bridge.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MESSAGES_PER_TURN = 32 };

/* Far smaller than PIPE_BUF, so it is written whole or not at all. */
struct bridge_message {
    enum { MESSAGE_INPUT, MESSAGE_FRAME, MESSAGE_CLIENT } kind;
    int fd;
    enum client_rights rights;
    struct input_event event;
};

static bool take(struct bridge *bridge, struct bridge_message *message)
{
    return read(bridge->ends[0], message, sizeof *message) == sizeof *message;
}

static bool post(struct bridge *bridge, const struct bridge_message *message)
{
    return write(bridge->ends[1], message, sizeof *message) == sizeof *message;
}

static void deliver(void *data)
{
    struct bridge *bridge = data;
    struct bridge_message message;
    for (int i = 0; i < MESSAGES_PER_TURN && take(bridge, &message); i++) {
        if (message.kind == MESSAGE_INPUT)
            kiosk_feed_input(bridge->kiosk, &message.event);
        else if (message.kind == MESSAGE_FRAME)
            kiosk_request_frame(bridge->kiosk);
        else
            stage_adopt_client(bridge->stage, message.fd, message.rights);
    }
}

int bridge_init(struct bridge *bridge, struct kiosk *kiosk, struct stage *stage)
{
    *bridge = (struct bridge){ kiosk, stage };
    if (pipe2(bridge->ends, O_CLOEXEC | O_NONBLOCK) < 0)
        return -errno;
    return loop_watch_init(&bridge->watch, kiosk_loop(kiosk), bridge->ends[0], deliver, bridge);
}

void bridge_finish(struct bridge *bridge)
{
    if (!bridge->ends[1])
        return;
    for (struct bridge_message message; take(bridge, &message);)
        if (message.kind == MESSAGE_CLIENT)
            close(message.fd);
    loop_watch_finish(&bridge->watch);
    close(bridge->ends[0]);
    close(bridge->ends[1]);
}

void bridge_send_input(void *data, const struct input_event *event)
{
    post(data, &(struct bridge_message){ MESSAGE_INPUT, .event = *event });
}

void bridge_request_frame(struct bridge *bridge)
{
    post(bridge, &(struct bridge_message){ MESSAGE_FRAME });
}

int bridge_connect(struct bridge *bridge, enum client_rights rights)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, ends) < 0)
        return -errno;
    if (post(bridge, &(struct bridge_message){ MESSAGE_CLIENT, ends[1], rights }))
        return ends[0];
    close(ends[0]);
    close(ends[1]);
    return -EAGAIN;
}
