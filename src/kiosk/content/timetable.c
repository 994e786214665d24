#include "kiosk/content/timetable.h"

#include <errno.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/log.h"

/* time() lags by up to a tick of the kernel's, and so may still be in the minute before. */
static time_t wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec;
}

/* The timer is on the wall's clock, and the kernel ends its wait if that is set. Setting it clears
 * that news, so it is set again if the time is no longer the one that it was set by. */
static time_t await_minute(int fd)
{
    for (time_t now = wall_clock();;) {
        const struct itimerspec next = { .it_value.tv_sec = now - now % 60 + 60 };
        timerfd_settime(fd, TFD_TIMER_ABSTIME | TFD_TIMER_CANCEL_ON_SET, &next, NULL);
        const time_t after = wall_clock();
        if (after / 60 == now / 60)
            return now;
        now = after;
    }
}

static void read_clock(struct timetable *timetable)
{
    timetable->knows_time = local_time_init(&timetable->now, await_minute(timetable->watch.fd));
    if (!timetable->knows_time && !timetable->has_complained)
        log_warning("the clock is not set, so opening hours are ignored until it is");
    timetable->has_complained = !timetable->knows_time;
}

static void on_minute(void *data)
{
    struct timetable *timetable = data;
    read_clock(timetable);
    timetable->tick(timetable->data);
}

static void stop_watching(struct timetable *timetable)
{
    if (timetable->is_watching) {
        const int fd = timetable->watch.fd;
        loop_watch_finish(&timetable->watch);
        close(fd);
    }
    timetable->is_watching = timetable->knows_time = false;
}

static void start_watching(struct timetable *timetable)
{
    const int fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK | TFD_CLOEXEC);
    const int result =
        fd < 0 ? -errno
               : loop_watch_init(&timetable->watch, timetable->loop, fd, on_minute, timetable);
    timetable->is_watching = result == 0;
    if (result < 0)
        log_error("cannot follow the clock, so opening hours are ignored: %s", strerror(-result));
    if (result < 0 && fd >= 0)
        close(fd);
}

static void follow_needs(struct timetable *timetable)
{
    if (timetable->screen.rules.count == 0 && timetable->listed.hours.count == 0)
        stop_watching(timetable);
    else if (!timetable->is_watching)
        start_watching(timetable);
    if (timetable->is_watching)
        read_clock(timetable);
}

void timetable_init(struct timetable *timetable, struct loop *loop, loop_callback *tick, void *data)
{
    *timetable = (struct timetable){ .loop = loop, .tick = tick, .data = data };
}

void timetable_finish(struct timetable *timetable)
{
    stop_watching(timetable);
    hours_finish(&timetable->screen);
    playlist_finish(&timetable->listed);
}

int timetable_set_screen(struct timetable *timetable, const char *hours)
{
    hours_finish(&timetable->screen);
    const int result = hours ? hours_parse(&timetable->screen, hours, NULL) : 0;
    if (result < 0)
        hours_finish(&timetable->screen);
    follow_needs(timetable);
    return result;
}

bool timetable_set_list(struct timetable *timetable, struct playlist *playlist)
{
    const bool has_hours = playlist->hours.count > 0;
    playlist_finish(&timetable->listed);
    if (has_hours) {
        timetable->listed = *playlist;
        *playlist = (struct playlist){ 0 };
    }
    follow_needs(timetable);
    return has_hours;
}

bool timetable_wants_screen(const struct timetable *timetable)
{
    return !timetable->knows_time || hours_hold(&timetable->screen, &timetable->now);
}

static bool is_due(const struct timetable *timetable, const struct playlist_entry *entry)
{
    const struct playlist_hours *all = timetable->listed.hours.items;
    for (size_t number = entry->hours; timetable->knows_time && number;
         number = all[number - 1].outer)
        if (!hours_hold(&all[number - 1].hours, &timetable->now))
            return false;
    return true;
}

int timetable_list_due(const struct timetable *timetable, struct playlist *due)
{
    due->fade_seconds = timetable->listed.fade_seconds;
    for (size_t i = 0; i < timetable->listed.entries.count; i++) {
        const struct playlist_entry *entry = &timetable->listed.entries.items[i];
        if (is_due(timetable, entry) && playlist_add(due, entry->path, entry->seconds, 0) < 0)
            return -ENOMEM;
    }
    return 0;
}
