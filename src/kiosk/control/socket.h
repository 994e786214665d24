/* The control socket's place in the file system, from both ends. */
#pragma once

#include <sys/types.h>
#include <sys/un.h>

#include "base/error.h"

struct listener {
    int fd; /* non-blocking; negative when there is none */
    struct sockaddr_un address;
    ino_t inode;
};

/* Only the socket's owner and group can connect. One that was left behind is replaced; one that
 * answers, or any other kind of file, is not. A NULL path means the usual place. */
int listener_init(struct listener *listener, const char *path, struct error *error);
void listener_finish(struct listener *listener);

/* Returns a blocking descriptor or a negative errno. A NULL path tries the usual places. */
int socket_connect(const char *path, struct error *error);
