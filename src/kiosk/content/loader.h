/* Makes slides and destroys them, both in the background: unmapping a large scene takes longer
 * than a frame.
 *
 * Nothing can call back a thread that waits for a dead network mount. Its job is set aside, and a
 * failed one with `is_stalled` takes its place, so that other files can still be shown. */
#pragma once

#include "kiosk/content/slide.h"
#include "kiosk/content/task.h"
#include "kiosk/kiosk.h"

enum { LOADER_MAX_STALLED = 32 };

struct loader_hooks {
    loop_callback *done;      /* after each job, which it takes from `job` */
    loop_callback *recovered; /* a job that was set aside has ended after all */
    void *data;
};

struct loader {
    struct kiosk *kiosk;
    struct fonts *fonts;
    struct loader_hooks hooks;
    struct string_list overrides; /* for every file */
    char *confinement, *exempt;   /* both may be NULL */
    uint32_t threads;
    struct cache_options cache;
    enum folder_rule folder_rule;
    double stall_seconds;
    bool takes_digests;
    bool yields; /* to the drawing threads */

    struct slide *job; /* in hand, or NULL */
    struct slide *garbage;
    struct task *worker, *collector;
    struct loop_timer inspection;
    struct stalled_job {
        struct slide *job;
        struct task *task;
    } stalled[LOADER_MAX_STALLED];
    size_t stalled_count;
};

void loader_init(struct loader *loader, struct kiosk *kiosk, struct fonts *fonts,
                 const struct loader_hooks *hooks);
void loader_finish(struct loader *loader);

/* As content_exempt and content_is_exempt. */
int loader_exempt(struct loader *loader, const char *path);
bool loader_is_exempt(const struct loader *loader, const char *path);

/* With no job in hand, each starts one. They give 0 or -ENOMEM. */
int loader_list(struct loader *loader, const struct string_list *paths);
/* `changes` are further overrides, and may be NULL. */
int loader_load(struct loader *loader, const char *path, const struct string_list *changes);
/* The job's `is_outdated` tells whether the files of `loaded` have changed since. */
int loader_check(struct loader *loader, const struct slide *loaded);

/* Hurries the job, if there is one, to an end with `cancelled` set. */
void loader_cancel(struct loader *loader);
/* Takes the slide, which may be NULL, and clears the pointer. */
void loader_discard(struct loader *loader, struct slide **slide);
