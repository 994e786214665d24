/* The entries that stand behind one scene: those that it borrows arrays from, and those that are
 * being written from its arrays in the background. It lasts as long as the scene. */
#pragma once

#include "load/cache/options.h"
#include "load/cache/record.h"
#include "scene/scene.h"

struct backing;

/* The scene's, which is made when first asked for. NULL when memory runs out. */
struct backing *backing_of(struct scene *scene, const struct cache_options *options);

/* Takes over an entry. Gives 0 or -ENOMEM. */
int backing_keep(struct backing *backing, struct store_entry *entry);
/* Takes over a record that is to be written. `what` is a literal that names it in the log. */
void backing_queue(struct backing *backing, struct store_key key, struct record *record,
                   const char *what);
/* Starts on the queue, to which nothing may be added from then on. */
void backing_start_writing(struct backing *backing);
/* Returns when the queue of a scene's backing, if it has one, has been written. */
void backing_await_writing(struct scene *scene);
