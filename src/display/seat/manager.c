#include "display/seat/manager.h"

#include <errno.h>
#include <fcntl.h>
#include <libseat.h>
#include <stdio.h>
#include <unistd.h>

#include "base/array.h"
#include "base/clock.h"
#include "base/log.h"
#include "display/seat/vt.h"

static const double FIRST_ANSWER_SECONDS = 1;

struct granted_device {
    int fd, id;
};

struct seat_manager {
    struct libseat *libseat;
    struct loop_watch watch;
    struct loop_timer backlog;
    ARRAY(struct granted_device) devices;
    bool enabled, owes_answer; /* as libseat last said; to a request to let go */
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

/* These two only take notes. libseat may call them from within libseat_open_device, and so from
 * within libinput or a search for an output, neither of which can be interrupted. */
static void enable(struct libseat *libseat, void *data)
{
    (void)libseat;
    ((struct seat_manager *)data)->enabled = true;
}

static void disable(struct libseat *libseat, void *data)
{
    (void)libseat;
    struct seat_manager *manager = data;
    manager->enabled = false;
    manager->owes_answer = true;
}

/* While it waits for an answer, libseat reads events, which poll then never sees. */
static void dispatch_soon(struct seat_manager *manager)
{
    loop_timer_set(&manager->backlog, 0);
}

static void dispatch(void *data)
{
    struct seat_manager *manager = data;
    if (seat_manager_is_lost(manager) || libseat_dispatch(manager->libseat, 0) < 0) {
        loop_watch_finish(&manager->watch);
        return;
    }
    if (manager->owes_answer) {
        manager->owes_answer = false;
        manager->handler(manager->data, false);
        libseat_disable_seat(manager->libseat);
        dispatch_soon(manager);
    }
    manager->handler(manager->data, manager->enabled);
}

/* libseat_dispatch may wait out its whole time though the answer has come, or return before. */
static int await_first_answer(struct seat_manager *manager)
{
    enum { STEP_MILLISECONDS = 10 };
    const double deadline = clock_seconds() + FIRST_ANSWER_SECONDS;
    while (!manager->enabled && !manager->owes_answer && clock_seconds() < deadline)
        if (libseat_dispatch(manager->libseat, STEP_MILLISECONDS) < 0)
            return -1;
    return 0;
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
    if (!manager->libseat || await_first_answer(manager) < 0 ||
        loop_watch_init(&manager->watch, loop, libseat_get_fd(manager->libseat), dispatch,
                        manager)) {
        error_set(error, -errno, "neither logind nor seatd gave a seat: %s", strerror(errno));
        seat_manager_destroy(manager);
        return NULL;
    }
    log_info("using seat %s through libseat", libseat_seat_name(manager->libseat));
    dispatch(manager);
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
