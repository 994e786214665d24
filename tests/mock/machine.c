/* The clock, and the passing of time. */
#include <drm_fourcc.h>
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/log.h"
#include "mock/kernel.h"

enum { START_SECONDS = 1000 };

struct mock mock;
struct kernel kernels[MOCK_CARDS];

/* The one timer of the one loop. */
static int timer_fd = -1;
static double timer_deadline = INFINITY;

int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (clock == CLOCK_PROCESS_CPUTIME_ID || clock == CLOCK_THREAD_CPUTIME_ID)
        return (int)syscall(SYS_clock_gettime, clock, time);
    const double now = mock.now;
    *time = (struct timespec){ (time_t)now, (long)((now - floor(now)) * 1e9) };
    return 0;
}

int timerfd_create(int clock, int flags)
{
    (void)clock;
    (void)flags;
    timer_deadline = INFINITY;
    timer_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    return timer_fd;
}

int timerfd_settime(int fd, int flags, const struct itimerspec *setting, struct itimerspec *old)
{
    (void)flags;
    (void)old;
    eventfd_t expiries;
    eventfd_read(fd, &expiries);
    const double deadline =
        (double)setting->it_value.tv_sec + (double)setting->it_value.tv_nsec * 1e-9;
    timer_deadline = deadline > 0 ? deadline + 1e-7 : INFINITY;
    return 0;
}

static void keep_message(void *unused, enum log_level level, const char *message)
{
    (void)unused;
    const size_t used = strlen(mock.log);
    if (level != LOG_LEVEL_DEBUG)
        snprintf(mock.log + used, sizeof mock.log - used, "%s\n", message);
}

bool mock_fails(void)
{
    mock.calls++;
    if (mock.calls < mock.fail_first || mock.calls > mock.fail_last)
        return false;
    errno = mock.fail_errno;
    return true;
}

drmModeModeInfo mock_mode(uint16_t width, uint16_t height, uint32_t hz, uint32_t type)
{
    return (drmModeModeInfo){ .clock = hz * 20,
                              .hdisplay = width,
                              .htotal = 200,
                              .vdisplay = height,
                              .vtotal = 100,
                              .vrefresh = hz,
                              .type = type };
}

static int compare_modes(const void *left, const void *right)
{
    const drmModeModeInfo *a = left, *b = right;
    return (int)(b->type & DRM_MODE_TYPE_PREFERRED) - (int)(a->type & DRM_MODE_TYPE_PREFERRED)
               ?: b->hdisplay * b->vdisplay - a->hdisplay * a->vdisplay
               ?: (int)b->vrefresh - (int)a->vrefresh;
}

void mock_probe(struct mock_port *port, uint16_t width, uint16_t height)
{
    drmModeModeInfo *mode = port->modes;
    while (width && mode->clock && (mode->hdisplay != width || mode->vdisplay != height))
        REQUIRE(++mode < port->modes + MOCK_MAX_MODES, "no room for another mode");
    if (width && !mode->clock)
        *mode = mock_mode(width, height, 60, 0);
    if (width)
        mode->type |= DRM_MODE_TYPE_USERDEF;
    qsort(port->modes, MOCK_MAX_MODES, sizeof *port->modes, compare_modes);
}

void mock_reset(void)
{
    memset(&mock, 0, sizeof mock);
    memset(kernels, 0, sizeof kernels);
    mock.now = START_SECONDS;
    log_set_handler(keep_message, NULL);
    for (size_t i = 0; i < MOCK_CARDS; i++) {
        struct mock_card *card = kernels[i].card = &mock.cards[i];
        card->present = i == 0;
        card->driver = "mock";
        card->screen = card->screens;
        card->screens[1].port = 1;
        card->formats[0] = DRM_FORMAT_RGB565;
        card->formats[1] = DRM_FORMAT_XRGB8888;
        card->ports[0] = (struct mock_port){ DRM_MODE_CONNECTED,
                                             { mock_mode(120, 60, 60, 0),
                                               mock_mode(94, 40, 60, DRM_MODE_TYPE_PREFERRED),
                                               mock_mode(64, 32, 60, 0) } };
        card->ports[1].connection = DRM_MODE_DISCONNECTED;
    }
}

void mock_finish(void)
{
    REQUIRE(!mock.held, "%d things leaked, with call %u failing", mock.held, mock.fail_first);
    /* Check times each test on this clock, and its count overflows after 35 minutes. */
    mock.now = START_SECONDS;
}

void mock_plug(struct mock_card *card, uint32_t port, bool plugged)
{
    card->ports[port].connection = plugged ? DRM_MODE_CONNECTED : DRM_MODE_DISCONNECTED;
    card->screens[port].lit = false;
    mock_send_hotplug();
}

void mock_remove(struct mock_card *card)
{
    struct kernel *kernel = &kernels[card - mock.cards];
    card->present = false;
    kernel_stop_scanning(kernel);
    kernel->dead = true;
    mock_send_hotplug();
}

static double next_vblank(const struct kernel *kernel, uint32_t port)
{
    if (!kernel->crtcs[port].flipping || kernel->card->stuck[port])
        return INFINITY;
    const double hz = kernel->card->screens[port].mode.vrefresh;
    return (floor(kernel->crtcs[port].flip_asked * hz + 1e-6) + 1) / hz;
}

/* To `limit`, or to the first vertical blank before it that completes a flip. */
static void pass_time(double limit)
{
    double vblanks[MOCK_CARDS * MOCK_PORTS];
    for (uint32_t i = 0; i < COUNT_OF(vblanks); i++) {
        vblanks[i] = next_vblank(&kernels[i / MOCK_PORTS], i % MOCK_PORTS);
        limit = fmin(limit, vblanks[i]);
    }
    mock.now = fmax(mock.now, limit);
    for (uint32_t i = 0; i < COUNT_OF(vblanks); i++)
        if (vblanks[i] <= mock.now)
            kernel_complete_flip(&kernels[i / MOCK_PORTS], i % MOCK_PORTS);
}

void mock_run(double seconds, int fd, loop_callback *dispatch, void *data)
{
    const double end = mock.now + seconds;
    for (uint32_t at_this_moment = 0;; at_this_moment++) {
        REQUIRE(at_this_moment < 1000, "the loop spins");
        if (timer_deadline <= mock.now) {
            timer_deadline = INFINITY;
            eventfd_write(timer_fd, 1);
        }
        if (poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, 0) == 1) {
            const double before = mock.now;
            mock.wakeups++;
            dispatch(data);
            if (mock.now == before)
                continue;
        }
        if (mock.now >= end)
            return;
        pass_time(fmin(end, timer_deadline));
        at_this_moment = 0;
    }
}
