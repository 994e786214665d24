#include "kiosk/control/acceptor.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "base/log.h"

#define PAUSE_SECONDS 0.5

static void resume(void *data)
{
    loop_watch_set_interest(&((struct acceptor *)data)->watch, LOOP_READABLE);
}

static void accept_one(void *data)
{
    struct acceptor *acceptor = data;
    const int fd = accept4(acceptor->watch.fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (fd >= 0) {
        acceptor->handler(acceptor->data, fd);
    } else if (errno != EAGAIN && errno != EINTR && errno != ECONNABORTED) {
        /* The socket stays readable, so trying again at once would spin. */
        log_warning("cannot accept a client: %s", strerror(errno));
        loop_watch_set_interest(&acceptor->watch, 0);
        loop_timer_set(&acceptor->pause, clock_seconds() + PAUSE_SECONDS);
    }
}

int acceptor_init(struct acceptor *acceptor, struct loop *loop, int fd, accept_handler *handler,
                  void *data)
{
    *acceptor = (struct acceptor){ .handler = handler, .data = data };
    loop_timer_init(&acceptor->pause, loop, resume, acceptor);
    return loop_watch_init(&acceptor->watch, loop, fd, accept_one, acceptor);
}

void acceptor_finish(struct acceptor *acceptor)
{
    loop_timer_cancel(&acceptor->pause);
    loop_watch_finish(&acceptor->watch);
}
