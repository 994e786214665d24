/* Tracing a field of light from start to finish. The result does not depend on the workers. */
#pragma once

#include <sys/uio.h>

#include "scene/indirect/transport.h"
#include "scene/scene.h"

/* Small pictures cannot show a fine field, so they do not wait for one. */
enum trace_effort { EFFORT_LOW, EFFORT_MEDIUM, EFFORT_FULL };

/* Somewhere to keep fields between runs, by all the bytes that they were made from. Both functions
 * are called on the thread that traces. */
struct field_store {
    struct scene_attachment attachment;
    bool (*fetch)(struct field_store *store, const struct iovec *inputs, size_t input_count,
                  struct light_field *field, const atomic_bool *cancelled);
    void (*keep)(struct field_store *store, const struct iovec *inputs, size_t input_count,
                 const struct light_field *field, double seconds_taken,
                 const atomic_bool *cancelled);
};

struct trace_order {
    ARRAY(struct facet_source) sources;
    float size[3]; /* of their box */
    struct traced_sky sky;
    enum trace_effort effort;
    bool takes_draft; /* a quick, coarse field will do, unless the store has the right one */
    struct field_store *store; /* may be NULL */
};

/* Releases its sources. */
void trace_order_finish(struct trace_order *order);

enum { TRACED_DRAFT = 1 };

/* Gives 0 or TRACED_DRAFT; or -ENOMEM, -ECANCELED or -E2BIG and an empty field. `pool` may be NULL.
 */
int light_field_trace(struct light_field *field, const struct trace_order *order, struct pool *pool,
                      const atomic_bool *cancelled);
