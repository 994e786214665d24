#include "kiosk/content/task.h"

#include <unistd.h>

#include "base/log.h"
#include "base/thread.h"

/* A tenth of the weight of a drawing thread. It cannot be undone, hence a thread for each job. */
enum { YIELDING_NICENESS = 10 };

static void join(struct task *task)
{
    if (task->running && task->threaded)
        pthread_join(task->thread, NULL);
    task->running = false;
}

static void finished(void *data)
{
    struct task *task = data;
    join(task);
    task->done(task->owner);
}

int task_init(struct task *task, struct loop *loop, loop_callback *done, void *owner)
{
    *task = (struct task){ .done = done, .owner = owner };
    return loop_bell_init(&task->bell, loop, finished, task);
}

void task_finish(struct task *task)
{
    join(task);
    loop_bell_finish(&task->bell);
}

static void *run(void *data)
{
    const struct task *task = data;
    /* On Linux this holds for the calling thread, and for the threads and processes it starts. */
    if (task->yields && nice(YIELDING_NICENESS) < 0)
        log_debug("background work keeps its priority");
    task->work(task->job);
    loop_bell_ring(&task->bell);
    return NULL;
}

void task_start(struct task *task, void (*work)(void *job), void *job, bool yields)
{
    task->work = work;
    task->job = job;
    task->yields = yields;
    task->running = true;
    task->threaded = thread_start(&task->thread, run, task) == 0;
    if (!task->threaded) { /* a late frame is better than no scene */
        task->yields = false;
        run(task);
    }
}
