#include "kiosk/content/task.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/log.h"
#include "base/thread.h"

/* A tenth of the weight of a drawing thread. It cannot be undone, hence a thread for each job. */
enum { YIELDING_NICENESS = 10 };

struct task {
    task_work *work, *discard;
    void *job;
    task_handler *done;
    void *owner;
    struct loop_bell bell;
    bool threaded, yields;
    pthread_t thread;
    _Atomic pid_t thread_id;
    atomic_bool ended;
    struct timespec cpu_time;
    uint32_t stalls;
};

/* Decides between a task's ending and its being abandoned, either of which may free it. */
static pthread_mutex_t fate = PTHREAD_MUTEX_INITIALIZER;

static void *run(void *data)
{
    struct task *task = data;
    task->thread_id = gettid();
    /* On Linux this holds for the calling thread, and for the threads and processes it starts. */
    if (task->yields && nice(YIELDING_NICENESS) < 0)
        log_debug("background work keeps its priority");
    task->work(task->job);

    pthread_mutex_lock(&fate);
    task_work *discard = task->discard;
    task->ended = true;
    if (!discard)
        loop_bell_ring(&task->bell);
    pthread_mutex_unlock(&fate);
    if (discard) {
        discard(task->job);
        free(task);
    }
    return NULL;
}

static void report(void *data)
{
    struct task *task = data;
    task->done(task->owner, task);
}

struct task *task_create(struct loop *loop, task_work *work, void *job, bool yields,
                         task_handler *done, void *owner)
{
    struct task *task = calloc(1, sizeof *task);
    if (!task)
        return NULL;
    *task =
        (struct task){ .work = work, .job = job, .done = done, .owner = owner, .yields = yields };
    if (loop_bell_init(&task->bell, loop, report, task) < 0) {
        free(task);
        return NULL;
    }
    task->threaded = thread_start(&task->thread, run, task) == 0;
    if (!task->threaded) { /* a late frame is better than no scene */
        work(job);
        task->ended = true;
        loop_bell_ring(&task->bell);
    }
    return task;
}

void task_destroy(struct task *task)
{
    if (!task)
        return;
    if (task->threaded)
        pthread_join(task->thread, NULL);
    loop_bell_finish(&task->bell);
    free(task);
}

void task_abandon(struct task *task, task_work *discard)
{
    pthread_mutex_lock(&fate);
    const bool ended = task->ended;
    if (!ended) {
        task->discard = discard;
        pthread_detach(task->thread);
        loop_bell_finish(&task->bell);
    }
    pthread_mutex_unlock(&fate);
    if (ended) {
        discard(task->job);
        task_destroy(task);
    }
}

bool task_has_ended(const struct task *task)
{
    return task->ended;
}

/* The file holds "running", or first the number of a system call; see proc(5). */
static bool sleeps_in_kernel(pid_t thread_id)
{
    char path[48], text[16] = "";
    snprintf(path, sizeof path, "/proc/self/task/%d/syscall", thread_id);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    const bool known = read(fd, text, sizeof text - 1) > 0;
    close(fd);
    char *end;
    const long call = strtol(text, &end, 10);
    return known && end != text && call != SYS_futex;
}

uint32_t task_count_stalls(struct task *task)
{
    const struct timespec before = task->cpu_time;
    clockid_t clock;
    const bool stalled =
        !task->ended && !pthread_getcpuclockid(task->thread, &clock) &&
        !clock_gettime(clock, &task->cpu_time) && task->cpu_time.tv_sec == before.tv_sec &&
        task->cpu_time.tv_nsec == before.tv_nsec && sleeps_in_kernel(task->thread_id);
    task->stalls = stalled ? task->stalls + 1 : 0;
    return task->stalls;
}
