/* Says when files, or the scenes and models in folders, have changed and are whole again. */
#pragma once

#include "base/loop.h"
#include "kiosk/content/sources.h"

struct watcher;

/* NULL when memory runs out. */
struct watcher *watcher_create(struct loop *loop, loop_callback *changed, void *data);
void watcher_destroy(struct watcher *watcher);

/* Replaces what is watched. A change since the stamps were taken counts too. With `poll` it also
 * looks every few seconds, which finds a disk that has been mounted. */
void watcher_set(struct watcher *watcher, const struct sources *sources, bool poll);
/* Watches these too. */
void watcher_add(struct watcher *watcher, const struct sources *sources);
