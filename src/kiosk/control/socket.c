#include "kiosk/control/socket.h"

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SOCKET_MODE = 0660, FOLDER_MODE = 0755, BACKLOG = 128 };

/* A service's own folder, a logged-in user's, and the system service's. */
static const struct {
    const char *variable, *folder;
} usual_places[] = {
    { "RUNTIME_DIRECTORY", "" },
    { "XDG_RUNTIME_DIR", "/vitrine" },
    { NULL, "/run/vitrine" },
};

static bool usual_path(size_t index, const char *name, char path[PATH_MAX])
{
    const char *variable = usual_places[index].variable;
    const char *base = variable ? getenv(variable) : "";
    if (variable && (!base || base[0] != '/'))
        return false;
    snprintf(path, PATH_MAX, "%.*s%s%s", (int)strcspn(base, ":"), base, usual_places[index].folder,
             name);
    return true;
}

static int fail(struct error *error, const char *path, const char *action)
{
    return error_set(error, -errno, "%s: cannot %s: %s", path, action, strerror(errno));
}

static int make_address(struct sockaddr_un *address, const char *path, struct error *error)
{
    *address = (struct sockaddr_un){ .sun_family = AF_UNIX };
    const size_t length = strlen(path);
    if (length == 0 || length >= sizeof address->sun_path)
        return error_set(error, -ENAMETOOLONG, "\"%s\": a socket's path must have 1 to %zu bytes",
                         path, sizeof address->sun_path - 1);
    memcpy(address->sun_path, path, length);
    return 0;
}

static int connect_to(const struct sockaddr_un *address, int flags)
{
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (fd >= 0 && connect(fd, (const struct sockaddr *)address, sizeof *address) == 0)
        return fd;
    const int code = -errno;
    if (fd >= 0)
        close(fd);
    return code;
}

static int clear_the_way(const struct sockaddr_un *address, struct error *error)
{
    const char *path = address->sun_path;
    struct stat status;
    if (lstat(path, &status) < 0)
        return 0;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, -EEXIST, "%s: this exists, and is not a socket", path);
    const int fd = connect_to(address, SOCK_NONBLOCK);
    if (fd >= 0)
        close(fd);
    if (fd != -ECONNREFUSED)
        return error_set(error, -EADDRINUSE,
                         "%s: the socket is in use; choose another with --socket", path);
    return unlink(path) < 0 ? fail(error, path, "remove the old socket") : 0;
}

/* Nobody can connect before `listen`, so the mode is never wrong for a moment. */
static int bind_and_listen(struct listener *listener, struct error *error)
{
    const char *path = listener->address.sun_path;
    struct stat status;
    listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (listener->fd < 0 ||
        bind(listener->fd, (struct sockaddr *)&listener->address, sizeof listener->address) < 0 ||
        lstat(path, &status) < 0)
        return fail(error, path, "create the socket");
    listener->inode = status.st_ino;
    if (chmod(path, SOCKET_MODE) < 0 || listen(listener->fd, BACKLOG) < 0)
        return fail(error, path, "listen");
    return 0;
}

int listener_init(struct listener *listener, const char *path, struct error *error)
{
    *listener = (struct listener){ .fd = -1 };
    char usual[PATH_MAX];
    for (size_t i = 0; !path; i++) {
        if (!usual_path(i, "", usual))
            continue;
        if (mkdir(usual, FOLDER_MODE) < 0 && errno != EEXIST)
            return fail(error, usual, "create the socket's folder");
        usual_path(i, "/control", usual);
        path = usual;
    }
    const int result = make_address(&listener->address, path, error)
                           ?: clear_the_way(&listener->address, error)
                           ?: bind_and_listen(listener, error);
    if (result < 0)
        listener_finish(listener);
    return result;
}

void listener_finish(struct listener *listener)
{
    struct stat status;
    if (listener->inode && lstat(listener->address.sun_path, &status) == 0 &&
        status.st_ino == listener->inode)
        unlink(listener->address.sun_path);
    if (listener->fd >= 0)
        close(listener->fd);
    *listener = (struct listener){ .fd = -1 };
}

static int connect_path(const char *path, struct error *error)
{
    struct sockaddr_un address;
    const int result = make_address(&address, path, error);
    if (result < 0)
        return result;
    const int fd = connect_to(&address, 0);
    if (fd == -ENOENT || fd == -ECONNREFUSED)
        return error_set(error, fd, "%s: no vitrine is listening here; start one, or give --socket",
                         path);
    if (fd == -EACCES)
        return error_set(error, fd, "%s: permission denied; only its owner and group may use it",
                         path);
    return fd < 0 ? error_set(error, fd, "%s: cannot connect: %s", path, strerror(-fd)) : fd;
}

int socket_connect(const char *path, struct error *error)
{
    if (path)
        return connect_path(path, error);
    int fd = -ENOENT;
    char usual[PATH_MAX];
    for (size_t i = 0; i < COUNT_OF(usual_places) && (fd == -ENOENT || fd == -ECONNREFUSED); i++)
        if (usual_path(i, "/control", usual))
            fd = connect_path(usual, error);
    return fd;
}
