/* Makes showings and destroys them, both in the background: unmapping a large scene takes longer
 * than a frame. */
#pragma once

#include "kiosk/content/showing.h"
#include "kiosk/content/task.h"
#include "kiosk/kiosk.h"

struct loader {
    struct kiosk *kiosk;
    struct fonts *fonts;
    struct words overrides; /* for every file */
    uint32_t threads;
    bool yields; /* to the drawing threads */

    struct showing *job; /* in hand, or NULL */
    struct showing *rubbish;
    struct task worker, sweeper;
};

/* `done` is called after each job, and takes it from `job`. */
int loader_init(struct loader *loader, struct kiosk *kiosk, struct fonts *fonts,
                loop_callback *done, void *owner);
void loader_finish(struct loader *loader);

/* With no job in hand, each starts one. They give 0 or -ENOMEM. */
int loader_list(struct loader *loader, const struct words *paths);
/* `changes` are further overrides, and may be NULL. */
int loader_load(struct loader *loader, const char *path, const struct words *changes);

/* Hurries the job, if there is one, to an end with `cancelled` set. */
void loader_cancel(struct loader *loader);
/* Takes the showing, which may be NULL, and clears the pointer. */
void loader_discard(struct loader *loader, struct showing **showing);
