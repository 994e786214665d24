#include "base/loop.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/clock.h"

/* Bounds one dispatch, so that a busy descriptor cannot starve the caller's own loop. */
enum { MAX_CALLS_PER_DISPATCH = 32 };

struct loop {
    int epoll_fd, timer_fd;
    struct loop_watch timer_watch;
    struct loop_timer *timers; /* the armed ones, soonest first */
    uint64_t round;
};

static void program_timer_fd(const struct loop *loop)
{
    struct itimerspec setting = { 0 };
    if (loop->timers) {
        /* Zero would disarm it, and a 32-bit time_t must not overflow. */
        const double deadline = fmin(fmax(loop->timers->deadline, 1e-6), INT32_MAX);
        setting.it_value.tv_sec = (time_t)deadline;
        setting.it_value.tv_nsec = (long)((deadline - floor(deadline)) * 1e9);
    }
    timerfd_settime(loop->timer_fd, TFD_TIMER_ABSTIME, &setting, NULL);
}

/* A timer that a callback sets waits for the next round, even if it is already due. */
static void run_timers(void *data)
{
    struct loop *loop = data;
    const double now = clock_seconds();
    loop->round++;
    for (struct loop_timer *timer = loop->timers; timer && timer->deadline <= now;) {
        if (timer->round == loop->round) {
            timer = timer->next;
            continue;
        }
        loop_timer_cancel(timer);
        timer->callback(timer->data);
        timer = loop->timers;
    }
    program_timer_fd(loop);
}

struct loop *loop_create(void)
{
    struct loop *loop = calloc(1, sizeof *loop);
    if (!loop)
        return NULL;
    loop->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    loop->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    if (loop_watch_init(&loop->timer_watch, loop, loop->timer_fd, run_timers, loop)) {
        loop_destroy(loop);
        return NULL;
    }
    return loop;
}

void loop_destroy(struct loop *loop)
{
    if (!loop)
        return;
    if (loop->timer_fd >= 0)
        close(loop->timer_fd);
    if (loop->epoll_fd >= 0)
        close(loop->epoll_fd);
    free(loop);
}

int loop_fd(const struct loop *loop)
{
    return loop->epoll_fd;
}

/* Taking one event at a time is what lets a callback free any watch. epoll goes round the ready
 * descriptors in turn. */
void loop_dispatch(struct loop *loop)
{
    struct epoll_event event;
    for (int i = 0; i < MAX_CALLS_PER_DISPATCH && epoll_wait(loop->epoll_fd, &event, 1, 0) == 1;
         i++) {
        const struct loop_watch *watch = event.data.ptr;
        watch->callback(watch->data);
    }
}

int loop_watch_init(struct loop_watch *watch, struct loop *loop, int fd, loop_callback *callback,
                    void *data)
{
    struct epoll_event event = { .events = EPOLLIN, .data.ptr = watch };
    if (epoll_ctl(loop->epoll_fd, EPOLL_CTL_ADD, fd, &event))
        return -errno;
    *watch = (struct loop_watch){ loop, fd, callback, data };
    return 0;
}

void loop_watch_set_interest(struct loop_watch *watch, uint32_t interest)
{
    struct epoll_event event = {
        .events =
            (interest & LOOP_READABLE ? EPOLLIN : 0) | (interest & LOOP_WRITABLE ? EPOLLOUT : 0),
        .data.ptr = watch,
    };
    epoll_ctl(watch->loop->epoll_fd, EPOLL_CTL_MOD, watch->fd, &event);
}

void loop_watch_finish(struct loop_watch *watch)
{
    if (watch->loop)
        epoll_ctl(watch->loop->epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
    watch->loop = NULL;
}

void loop_timer_init(struct loop_timer *timer, struct loop *loop, loop_callback *callback,
                     void *data)
{
    *timer = (struct loop_timer){ .loop = loop, .callback = callback, .data = data };
}

void loop_timer_set(struct loop_timer *timer, double deadline)
{
    loop_timer_cancel(timer);
    struct loop *loop = timer->loop;
    struct loop_timer **link = &loop->timers;
    while (*link && (*link)->deadline <= deadline)
        link = &(*link)->next;
    timer->armed = true;
    timer->deadline = deadline;
    timer->round = loop->round;
    timer->next = *link;
    *link = timer;
    if (loop->timers == timer)
        program_timer_fd(loop);
}

void loop_timer_cancel(struct loop_timer *timer)
{
    if (!timer->armed)
        return;
    struct loop_timer **link = &timer->loop->timers;
    while (*link != timer)
        link = &(*link)->next;
    *link = timer->next;
    timer->armed = false;
    if (link == &timer->loop->timers)
        program_timer_fd(timer->loop);
}

static void answer_bell(void *data)
{
    const struct loop_bell *bell = data;
    eventfd_t rings;
    if (!eventfd_read(bell->watch.fd, &rings))
        bell->callback(bell->data);
}

int loop_bell_init(struct loop_bell *bell, struct loop *loop, loop_callback *callback, void *data)
{
    *bell = (struct loop_bell){ .callback = callback, .data = data };
    const int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (fd < 0)
        return -errno;
    const int status = loop_watch_init(&bell->watch, loop, fd, answer_bell, bell);
    if (status)
        close(fd);
    return status;
}

void loop_bell_ring(const struct loop_bell *bell)
{
    const int saved_errno = errno;
    eventfd_write(bell->watch.fd, 1);
    errno = saved_errno;
}

void loop_bell_finish(struct loop_bell *bell)
{
    if (!bell->watch.loop)
        return;
    loop_watch_finish(&bell->watch);
    close(bell->watch.fd);
}
