#include "display/seat/manager.h"

#include <errno.h>
#include <fcntl.h>
#include <libseat.h>
#include <stdio.h>
#include <unistd.h>

#include "base/array.h"
#include "base/log.h"
#include "display/seat/vt.h"

enum { FIRST_ANSWER_MILLISECONDS = 1000 };

struct granted_device {
    int fd, id;
};

struct seat_manager {
    struct libseat *libseat;
    struct loop_watch watch;
    struct loop_timer backlog;
    ARRAY(struct granted_device) devices;
    seat_handler *handler;
    void *data;
};

bool seat_manager_is_likely(void)
{
    if (getenv("DISPLAY") || getenv("WAYLAND_DISPLAY"))
        return false; /* the seat is the desktop's */
    return getenv("XDG_SEAT") || getenv("SEATD_SOCK") || getenv("LIBSEAT_BACKEND") ||
           (!vt_is_own_terminal() && !access("/run/seatd.sock", W_OK));
}

PRINTF_LIKE(2, 0)
static void pass_on_log(enum libseat_log_level level, const char *format, va_list arguments)
{
    (void)level;
    char message[512];
    vsnprintf(message, sizeof message, format, arguments);
    log_debug("libseat: %s", message);
}

static void enable(struct libseat *libseat, void *data)
{
    (void)libseat;
    const struct seat_manager *manager = data;
    manager->handler(manager->data, true);
}

static void disable(struct libseat *libseat, void *data)
{
    const struct seat_manager *manager = data;
    manager->handler(manager->data, false);
    libseat_disable_seat(libseat);
}

static void dispatch(void *data)
{
    struct seat_manager *manager = data;
    if (!seat_manager_is_lost(manager) && libseat_dispatch(manager->libseat, 0) < 0)
        loop_watch_finish(&manager->watch);
}

struct seat_manager *seat_manager_create(struct loop *loop, seat_handler *handler, void *data,
                                         struct error *error)
{
    static struct libseat_seat_listener listener = { .enable_seat = enable,
                                                     .disable_seat = disable };
    struct seat_manager *manager = calloc(1, sizeof *manager);
    if (!manager) {
        error_no_memory(error);
        return NULL;
    }
    manager->handler = handler;
    manager->data = data;
    loop_timer_init(&manager->backlog, loop, dispatch, manager);
    libseat_set_log_handler(pass_on_log);
    libseat_set_log_level(LIBSEAT_LOG_LEVEL_INFO);
    manager->libseat = libseat_open_seat(&listener, manager);
    if (!manager->libseat || libseat_dispatch(manager->libseat, FIRST_ANSWER_MILLISECONDS) < 0 ||
        loop_watch_init(&manager->watch, loop, libseat_get_fd(manager->libseat), dispatch,
                        manager)) {
        error_set(error, -errno, "neither logind nor seatd gave a seat: %s", strerror(errno));
        seat_manager_destroy(manager);
        return NULL;
    }
    log_info("using seat %s through libseat", libseat_seat_name(manager->libseat));
    return manager;
}

void seat_manager_destroy(struct seat_manager *manager)
{
    if (!manager)
        return;
    loop_watch_finish(&manager->watch);
    loop_timer_cancel(&manager->backlog);
    if (manager->libseat)
        libseat_close_seat(manager->libseat);
    ARRAY_FINISH(&manager->devices);
    free(manager);
}

bool seat_manager_is_lost(const struct seat_manager *manager)
{
    return !manager->watch.loop;
}

/* While it waits for an answer, libseat reads events and keeps them, unseen by poll. */
static void dispatch_soon(struct seat_manager *manager)
{
    loop_timer_set(&manager->backlog, 0);
}

void seat_manager_switch(struct seat_manager *manager, int32_t vt)
{
    libseat_switch_session(manager->libseat, vt);
    dispatch_soon(manager);
}

int seat_manager_open(struct seat_manager *manager, const char *path)
{
    struct granted_device *device = ARRAY_APPEND(&manager->devices);
    if (!device)
        return -ENOMEM;
    dispatch_soon(manager);
    device->id = libseat_open_device(manager->libseat, path, &device->fd);
    if (device->id < 0) {
        manager->devices.count--;
        return errno ? -errno : -EIO;
    }
    fcntl(device->fd, F_SETFL, O_NONBLOCK);
    return device->fd;
}

void seat_manager_release(struct seat_manager *manager, int fd)
{
    struct granted_device *devices = manager->devices.items;
    for (size_t i = 0; i < manager->devices.count; i++) {
        if (devices[i].fd == fd) {
            libseat_close_device(manager->libseat, devices[i].id);
            devices[i] = devices[--manager->devices.count];
            break;
        }
    }
    dispatch_soon(manager);
}
