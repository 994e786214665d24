/* Takes the connections that arrive at a listening socket. */
#pragma once

#include "base/loop.h"

/* It takes over the descriptor, which does not block. */
typedef void accept_handler(void *data, int fd);

/* A zeroed one can be finished. */
struct acceptor {
    struct loop_watch watch;
    struct loop_timer pause;
    accept_handler *handler;
    void *data;
};

/* The socket must not block, and stays the caller's. */
int acceptor_init(struct acceptor *acceptor, struct loop *loop, int fd, accept_handler *handler,
                  void *data);
void acceptor_finish(struct acceptor *acceptor);
