/* A hotplug event does not say which monitor it is about. With several screens, each finds out
 * whether it is meant without holding up the loop, and so without costing the others a frame. */
#pragma once

#include "display/output.h"

/* Zero it, and set the first three. */
struct output_probe {
    struct loop *loop;
    loop_callback *changed; /* the output is not as it was, or there is no telling */
    void *data;

    const struct output *output;
    struct device_job *job; /* while one runs */
    bool is_intact, is_outdated;
};

void output_probe_start(struct output_probe *probe, const struct output *output);
/* Before the output is destroyed. */
void output_probe_stop(struct output_probe *probe);
