/* Work that is too slow for the loop, on a thread that lasts as long as the work does. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/loop.h"

struct task;

typedef void task_work(void *job);
typedef void task_handler(void *owner, struct task *task);

/* Starts the work; `done` is called on the loop's thread after it. A task that `yields` leaves most
 * of the CPU to the drawing threads. NULL if there is no memory or no descriptor for it. */
struct task *task_create(struct loop *loop, task_work *work, void *job, bool yields,
                         task_handler *done, void *owner);
/* Waits for the work, and does not call `done`. */
void task_destroy(struct task *task);
/* Destroys it without waiting. `discard` gets the job, on any thread, if the work ever ends. */
void task_abandon(struct task *task, task_work *discard);

bool task_has_ended(const struct task *task);
/* How many calls in a row have found its thread asleep in the kernel, and not woken since the call
 * before. Waiting for a CPU or for other threads does not count. */
uint32_t task_count_stalls(struct task *task);
