#include "display/probe.h"

static void ask(void *data)
{
    struct output_probe *probe = data;
    probe->is_intact = probe->output->ops->is_intact(probe->output);
}

static void conclude(void *data)
{
    struct output_probe *probe = data;
    output_probe_stop(probe);
    if (!probe->is_intact)
        probe->changed(probe->data);
    else if (probe->is_outdated)
        output_probe_start(probe, probe->output);
}

void output_probe_start(struct output_probe *probe, const struct output *output)
{
    probe->is_outdated = probe->job;
    if (probe->job)
        return;
    probe->output = output;
    if (output->ops->is_intact)
        probe->job = device_job_create(probe->loop, ask, conclude, probe);
    if (!probe->job)
        probe->changed(probe->data);
}

void output_probe_stop(struct output_probe *probe)
{
    device_job_destroy(probe->job);
    probe->job = NULL;
}
