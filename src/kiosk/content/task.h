/* Work that is too slow for the loop, on a thread that lasts as long as the work does. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "base/loop.h"

struct task {
    struct loop_bell bell;
    loop_callback *done;
    void *owner;
    bool running, threaded, yields;
    pthread_t thread;
    void (*work)(void *job);
    void *job;
};

/* `done` is called on the loop's thread after each job. */
int task_init(struct task *task, struct loop *loop, loop_callback *done, void *owner);
/* Waits for the job, and does not call `done`. */
void task_finish(struct task *task);

/* One job at a time. One that `yields` leaves most of the CPU to the drawing threads. */
void task_start(struct task *task, void (*work)(void *job), void *job, bool yields);
