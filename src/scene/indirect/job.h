/* One field being traced, on the caller's workers or in the background. */
#pragma once

#include <pthread.h>

#include "scene/indirect/trace.h"

/* Start with a zeroed one from the heap, and fill in its order. */
struct trace_job {
    struct trace_order order;
    struct light_field field; /* these two once it is done */
    int status;

    uint32_t workers;
    pthread_t thread;
    bool has_thread;
    atomic_bool cancelled, done;
};

void trace_job_run(struct trace_job *job, struct pool *pool);
/* On threads of its own, which give way to those that draw. */
void trace_job_start(struct trace_job *job, uint32_t workers);
void trace_job_wait(struct trace_job *job);
/* Cancels it, and waits for that. */
void trace_job_destroy(struct trace_job *job);
