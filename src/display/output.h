/* One device, driving one connector in one mode. Nothing about an output ever changes: when the
 * world does, it is destroyed and another is opened. */
#pragma once

#include "display/display.h"

enum { OUTPUT_MAX_BUFFERS = 3, OUTPUT_FLIPPING = 1 };

struct output;

/* Those marked optional may be NULL. */
struct output_ops {
    void (*destroy)(struct output *output);
    /* Sets the mode and shows the whole buffer, before it returns. */
    int (*modeset)(struct output *output, uint32_t buffer);
    /* Optional. Gives OUTPUT_FLIPPING: read_events will tell when the buffer is on screen.
     * `partial` says that its damage is measured against what is on screen now. */
    int (*flip)(struct output *output, uint32_t buffer, bool partial);
    /* With `flip`. Gives the number of flips that have completed. */
    int (*read_events)(struct output *output);
    /* With `flip`. */
    int (*add_buffer)(struct output *output);
    /* Optional, for any thread: copies a buffer to a screen that does not flip. */
    void (*flush)(struct output *output, const struct display_buffer *buffer);
    /* Optional. The next `modeset` completes the waking. */
    int (*blank)(struct output *output, bool blanked);
    /* Optional. Lets another program have the device. */
    void (*leave)(struct output *output);
    /* Optional. Takes the device back, and says whether this is still the output to use. */
    bool (*revalidate)(struct output *output);
};

struct output {
    const struct output_ops *ops;
    struct display_info info; /* with the panel's own rotation */
    struct display_buffer buffers[OUTPUT_MAX_BUFFERS];
    uint32_t buffer_count;
    int event_fd; /* with `flip` */
};

struct output_request {
    const struct display_options *options;
    struct seat *seat;
    const char *path;
    enum display_backend backend;
    uint32_t refused_modes; /* pass over this many of those that would be chosen */
    /* KMS: only a native driver and a monitor that is known to be there.
     * fbdev: only a device that is not a card's emulation. */
    bool strict;
};

/* Each gives 0, or:
 *   -ENODEV   it is not such a device        -EACCES   no permission
 *   -ENXIO    it has no such connector       -EBUSY    another program has it
 *   -ENOLINK  it has no monitor              -EAGAIN   it does not satisfy `strict`
 * Any other code means that this way of driving it failed, and that another may work. */
int kms_open(const struct output_request *request, struct output **output, struct error *error);
int fbdev_open(const struct output_request *request, struct output **output, struct error *error);
int headless_open(const struct output_request *request, struct output **output,
                  struct error *error);

/* For the back ends. Explains why a device did not open, in the codes above. */
int output_open_error(int status, struct error *error);
/* Adds a buffer in ordinary memory, of the size and format in `info`; release it with free(). */
int output_add_memory_buffer(struct output *output);
