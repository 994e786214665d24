/* One attempt to make something to show out of a path. It is filled in on the loop's thread, run on
 * another, and then belongs to the loop's again. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "kiosk/content/sources.h"
#include "kiosk/content/string_list.h"
#include "load/cache/options.h"
#include "load/playlist.h"
#include "overlay/overlay.h"
#include "scene/exhibit.h"

struct progress {
    char step[64];
    double share; /* negative when unknown */
};

struct slide {
    char *path; /* empty for the demo */
    struct string_list overrides;
    struct string_list changes; /* those of the overrides that came over the socket */
    char *confinement;          /* may be NULL */
    uint32_t threads;
    struct cache_options cache;
    struct fonts *fonts;
    int32_t width, height;     /* of the screen that it is for, or 0 */
    struct string_list listed; /* the paths that slide_list expands */
    enum folder_rule folder_rule;
    bool takes_digest;

    atomic_bool cancelled;
    atomic_bool uses_fonts; /* set before `cancelled` is last looked at */
    pthread_mutex_t lock;   /* for the next two */
    struct progress progress;
    char last_file[256]; /* that was about to be read */

    bool failed, is_stalled, is_outdated;
    bool is_broken_list; /* it failed for some other reason than being empty */
    struct error error;
    struct sources sources; /* what was read or looked for, whatever came of it */
    uint64_t digest;        /* of the bytes of those, and of the overrides, if it takes one */
    struct playlist playlist;
    struct scene *scene;
    struct overlay *overlay;

    struct slide *next; /* in a list of those to destroy */
};

/* NULL when memory runs out. */
struct slide *slide_create(const char *path);

/* These four take a slide, as the work of a task. */

/* Destroys it and all that follow it, and gives their memory back to the system. */
void slide_destroy(void *data);

/* One fills in `playlist`; the other `scene` and `overlay`. */
void slide_list(void *data);
void slide_load(void *data);
/* Sets `is_outdated` by `sources`. */
void slide_check(void *data);

/* Fails with the reason that another, which is still being run, gets no answer from a file. */
void slide_fail_like(struct slide *slide, struct slide *stalled);

/* From any thread. */
struct progress slide_progress(struct slide *slide);
