#include "scene/indirect/job.h"

#include <errno.h>
#include <unistd.h>

#include "base/log.h"
#include "base/thread.h"

/* Each worker holds its own copy of the rays. */
enum { TRACER_NICENESS = 15, MOST_BACKGROUND_WORKERS = 4 };

void trace_job_run(struct trace_job *job, struct pool *pool)
{
    job->status = light_field_trace(&job->field, &job->order, pool, &job->cancelled);
    job->done = true;
}

static void *trace_in_background(void *data)
{
    struct trace_job *job = data;
    /* On Linux this holds for the calling thread, and those that it starts. */
    errno = 0;
    if (nice(TRACER_NICENESS) == -1 && errno)
        log_debug("light: tracing keeps its priority");
    struct pool *pool = pool_create(MIN(job->workers, MOST_BACKGROUND_WORKERS));
    job->status = light_field_trace(&job->field, &job->order, pool, &job->cancelled);
    pool_destroy(pool);
    job->done = true; /* last, so that whoever then joins this thread does not wait */
    return NULL;
}

void trace_job_start(struct trace_job *job, uint32_t workers)
{
    job->workers = workers;
    const int status = thread_start(&job->thread, trace_in_background, job);
    job->has_thread = !status;
    if (status) {
        job->status = status;
        job->done = true;
    }
}

void trace_job_wait(struct trace_job *job)
{
    if (job->has_thread)
        pthread_join(job->thread, NULL);
    job->has_thread = false;
}

void trace_job_destroy(struct trace_job *job)
{
    if (!job)
        return;
    job->cancelled = true;
    trace_job_wait(job);
    light_field_finish(&job->field);
    trace_order_finish(&job->order);
    free(job);
}
