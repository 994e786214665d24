/* Editors replace files, so it is a file's name that is watched, in its folder, or in the nearest
 * folder above that exists. The folders and links on the way there are watched for being moved or
 * replaced. A change is announced once all is quiet, and nobody who has written to one of the files
 * still has it open. */
#include "kiosk/content/watcher.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/hash.h"
#include "base/log.h"
#include "load/folder.h"

#define QUIET_SECONDS 0.15
#define LONGEST_DELAY_SECONDS 1.0 /* for a file that is saved again and again */
#define STALLED_WRITER_SECONDS 10.0
#define POLL_SECONDS 2.0

enum {
    SELF_EVENTS = IN_MOVE_SELF | IN_DELETE_SELF,
    WHOLE_EVENTS = IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVED_FROM | IN_DELETE,
    NAME_EVENTS = WHOLE_EVENTS | IN_CREATE | IN_MODIFY | IN_ATTRIB,
    MAX_WRITERS = 64,
};

enum { NO_NAME, ANY_CONTENT }; /* in place of a name's hash */

struct interest {
    int descriptor;
    uint64_t name;
    char *folder; /* with ANY_CONTENT */
};

struct interests {
    ARRAY(struct interest) all;
};

struct watcher {
    loop_callback *changed;
    void *data;
    int fd;
    struct loop_watch watch;
    struct loop_timer settled, poll;
    struct sources sources;
    struct interests interests;
    bool incomplete, warned;
    double first_change;
    uint64_t writers[MAX_WRITERS]; /* the files that are being written */
    size_t writer_count;
};

static uint64_t hash_name(const char *name, size_t length)
{
    return hash_bytes(0, name, length) | 2;
}

static bool has_interest(const struct interests *interests, int descriptor, uint64_t name)
{
    for (size_t i = 0; i < interests->all.count; i++)
        if (interests->all.items[i].descriptor == descriptor &&
            (name == NO_NAME || interests->all.items[i].name == name))
            return true;
    return false;
}

static void interests_finish(struct interests *interests)
{
    for (size_t i = 0; i < interests->all.count; i++)
        free(interests->all.items[i].folder);
    ARRAY_FINISH(&interests->all);
}

/* A file whose name says nothing is looked into, once it is whole. A log that is kept in the
 * folder would otherwise have it read again and again. */
static bool is_folder_content(const struct interests *interests, const struct inotify_event *event)
{
    for (size_t i = 0; i < interests->all.count; i++) {
        const struct interest *interest = &interests->all.items[i];
        if (interest->descriptor != event->wd || interest->name != ANY_CONTENT)
            continue;
        char path[PATH_MAX];
        return folder_takes_name(event->name) ||
               (event->mask & (IN_CLOSE_WRITE | IN_MOVED_TO) && interest->folder &&
                snprintf(path, sizeof path, "%s/%s", interest->folder, event->name) < PATH_MAX &&
                folder_takes_content(path));
    }
    return false;
}

static void note_change(struct watcher *watcher)
{
    const double now = clock_seconds();
    if (!watcher->settled.armed)
        watcher->first_change = now;
    loop_timer_set(&watcher->settled,
                   watcher->writer_count > 0
                       ? now + STALLED_WRITER_SECONDS
                       : MIN(now + QUIET_SECONDS, watcher->first_change + LONGEST_DELAY_SECONDS));
}

static void track_writer(struct watcher *watcher, uint64_t file, uint32_t mask)
{
    size_t i = 0;
    while (i < watcher->writer_count && watcher->writers[i] != file)
        i++;
    if (mask & WHOLE_EVENTS && i < watcher->writer_count)
        watcher->writers[i] = watcher->writers[--watcher->writer_count];
    else if (mask & IN_MODIFY && i == watcher->writer_count && i < MAX_WRITERS)
        watcher->writers[watcher->writer_count++] = file;
}

static bool take_event(struct watcher *watcher, const struct inotify_event *event)
{
    const struct interests *interests = &watcher->interests;
    if (event->mask & IN_Q_OVERFLOW) {
        watcher->writer_count = 0;
        return sources_have_changed(&watcher->sources);
    }
    if (event->len == 0)
        return event->mask & (SELF_EVENTS | IN_UNMOUNT) &&
               has_interest(interests, event->wd, NO_NAME);
    const uint64_t name = hash_name(event->name, strlen(event->name));
    if (!has_interest(interests, event->wd, name) && !is_folder_content(interests, event))
        return false;
    track_writer(watcher, hash_word(name, (uint64_t)event->wd), event->mask);
    return true;
}

static void read_events(void *data)
{
    struct watcher *watcher = data;
    char buffer[4096] __attribute__((aligned(__alignof__(struct inotify_event))));
    const ssize_t size = read(watcher->fd, buffer, sizeof buffer);
    bool matters = false;
    for (ssize_t offset = 0; offset < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(buffer + offset);
        matters |= take_event(watcher, event);
        offset += (ssize_t)(sizeof *event + event->len);
    }
    if (matters)
        note_change(watcher);
}

static void announce(void *data)
{
    struct watcher *watcher = data;
    watcher->writer_count = 0;
    watcher->changed(watcher->data);
}

static void look(void *data)
{
    struct watcher *watcher = data;
    if (!watcher->settled.armed && sources_have_changed(&watcher->sources))
        note_change(watcher);
    loop_timer_set(&watcher->poll, clock_seconds() + POLL_SECONDS);
}

struct watcher *watcher_create(struct loop *loop, loop_callback *changed, void *data)
{
    struct watcher *watcher = calloc(1, sizeof *watcher);
    if (!watcher)
        return NULL;
    watcher->changed = changed;
    watcher->data = data;
    loop_timer_init(&watcher->settled, loop, announce, watcher);
    loop_timer_init(&watcher->poll, loop, look, watcher);
    watcher->fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    if (watcher->fd >= 0 &&
        loop_watch_init(&watcher->watch, loop, watcher->fd, read_events, watcher) < 0) {
        close(watcher->fd);
        watcher->fd = -1;
    }
    return watcher;
}

void watcher_destroy(struct watcher *watcher)
{
    if (!watcher)
        return;
    loop_timer_cancel(&watcher->settled);
    loop_timer_cancel(&watcher->poll);
    loop_watch_finish(&watcher->watch);
    if (watcher->fd >= 0)
        close(watcher->fd);
    sources_finish(&watcher->sources);
    interests_finish(&watcher->interests);
    free(watcher);
}

/* False if nothing is there to watch. */
static bool add_interest(struct watcher *watcher, const char *path, uint32_t mask, uint64_t name)
{
    const int descriptor = inotify_add_watch(watcher->fd, path, mask | IN_MASK_ADD);
    if (descriptor < 0) {
        watcher->incomplete |= errno == ENOSPC || errno == ENOMEM || errno == EBADF;
        return false;
    }
    if (has_interest(&watcher->interests, descriptor, name))
        return true;
    struct interest *interest = ARRAY_APPEND(&watcher->interests.all);
    if (interest)
        *interest =
            (struct interest){ descriptor, name, name == ANY_CONTENT ? strdup(path) : NULL };
    watcher->incomplete |= !interest;
    return true;
}

static void watch_path(struct watcher *watcher, const char *path)
{
    char folder[PATH_MAX], step[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", path[0] == '/' ? "/" : ".");
    for (const char *name = path + strspn(path, "/"); *name;) {
        const size_t length = strcspn(name, "/");
        const char *next = name + length + strspn(name + length, "/");
        snprintf(step, sizeof step, "%.*s", (int)(name + length - path), path);
        if (!*next || access(step, F_OK) < 0) {
            add_interest(watcher, folder, NAME_EVENTS | SELF_EVENTS, hash_name(name, length));
            break;
        }
        add_interest(watcher, step, SELF_EVENTS | IN_DONT_FOLLOW, NO_NAME);
        memcpy(folder, step, strlen(step) + 1);
        name = next;
    }
}

static void watch_source(struct watcher *watcher, const char *path)
{
    char target[PATH_MAX];
    watch_path(watcher, path);
    if (realpath(path, target) && strcmp(target, path) != 0)
        watch_path(watcher, target);
    add_interest(watcher, path, NAME_EVENTS | SELF_EVENTS | IN_ONLYDIR, ANY_CONTENT);
}

void watcher_add(struct watcher *watcher, const struct sources *sources)
{
    watcher->incomplete |= sources_merge(&watcher->sources, sources) < 0;
    for (size_t i = 0; i < sources->files.count; i++)
        watch_source(watcher, sources->files.items[i].path);
    if (sources_have_changed(sources))
        note_change(watcher);
}

void watcher_set(struct watcher *watcher, const struct sources *sources, bool poll)
{
    struct interests old = watcher->interests;
    watcher->interests = (struct interests){ 0 };
    sources_finish(&watcher->sources);
    watcher->incomplete = false;
    loop_timer_cancel(&watcher->settled);
    watcher_add(watcher, sources);
    if (!watcher->settled.armed)
        watcher->writer_count = 0;
    for (size_t i = 0; i < old.all.count; i++)
        if (!has_interest(&watcher->interests, old.all.items[i].descriptor, NO_NAME))
            inotify_rm_watch(watcher->fd, old.all.items[i].descriptor);
    interests_finish(&old);

    if (watcher->incomplete && !watcher->warned)
        log_warning("inotify is past its limits; looking for changed files every %g seconds",
                    POLL_SECONDS);
    watcher->warned |= watcher->incomplete;
    loop_timer_cancel(&watcher->poll);
    if (poll || watcher->incomplete)
        loop_timer_set(&watcher->poll, clock_seconds() + POLL_SECONDS);
}
