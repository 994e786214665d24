/* One thread's file descriptors and timers, behind a single descriptor that another loop can poll.
 * Watches and timers are embedded in their owners; zeroed ones are idle. A callback may remove or
 * free any of them, its own too. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct loop;

typedef void loop_callback(void *data);

struct loop_watch {
    struct loop *loop;
    int fd;
    loop_callback *callback;
    void *data;
};

struct loop_timer {
    struct loop *loop;
    loop_callback *callback;
    void *data;
    bool armed;
    double deadline;
    uint64_t round; /* of dispatching, in which it was set */
    struct loop_timer *next;
};

/* Hang-ups and errors always call back. */
enum loop_interest { LOOP_READABLE = 1 << 0, LOOP_WRITABLE = 1 << 1 };

struct loop *loop_create(void);
void loop_destroy(struct loop *loop);
/* Readable whenever loop_dispatch has something to do. */
int loop_fd(const struct loop *loop);
/* Runs what is ready, and never waits. */
void loop_dispatch(struct loop *loop);

/* Calls back for as long as `fd` is readable. The descriptor stays the caller's: finish the watch
 * before closing it. */
int loop_watch_init(struct loop_watch *watch, struct loop *loop, int fd, loop_callback *callback,
                    void *data);
/* `interest` is a set of loop_interest. */
void loop_watch_set_interest(struct loop_watch *watch, uint32_t interest);
void loop_watch_finish(struct loop_watch *watch);

void loop_timer_init(struct loop_timer *timer, struct loop *loop, loop_callback *callback,
                     void *data);
/* Calls back once, when clock_seconds() reaches `deadline`; replaces an earlier setting. */
void loop_timer_set(struct loop_timer *timer, double deadline);
void loop_timer_cancel(struct loop_timer *timer);

/* Lets any thread, or a signal handler, have a function called on the loop's thread. Rings that
 * come close together may be answered by one call. */
struct loop_bell {
    struct loop_watch watch;
    loop_callback *callback;
    void *data;
};

int loop_bell_init(struct loop_bell *bell, struct loop *loop, loop_callback *callback, void *data);
void loop_bell_ring(const struct loop_bell *bell);
void loop_bell_finish(struct loop_bell *bell);
