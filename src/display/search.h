/* Looking through the devices for the best output that works. */
#pragma once

#include "display/output.h"

/* What has gone wrong with a back end since the monitor was plugged in. */
struct backend_record {
    uint32_t refusals; /* of modes that had seemed fine */
    bool stalls;       /* its flips never complete */
};

/* A zeroed one, with `options` and `context` set, starts afresh. */
struct output_search {
    const struct display_options *options;
    struct display_context *context;
    struct backend_record records[DISPLAY_BACKEND_COUNT];
    uint64_t last_outcome; /* a hash, so that asking again and again logs nothing new */
};

/* On failure, gives the code (see output_opener) and the message that matter most to the user. */
int search_output(struct output_search *search, struct output **output, struct error *error);
