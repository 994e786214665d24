/* One screen in one mode: a connector of a card, a framebuffer device, or plain memory. Only its
 * size can change, and only if its back end has DISPLAY_RESIZES. When anything else does, the
 * output is destroyed and another is opened. */
#pragma once

#include "display/display.h"

enum { OUTPUT_MAX_BUFFERS = 3 };

struct output;

/* Those marked optional may be NULL. */
struct output_ops {
    void (*destroy)(struct output *output);
    /* Sets the mode and shows the whole buffer, before it returns. */
    int (*modeset)(struct output *output, uint32_t buffer);
    /* Optional. Starts to show a buffer; the listener hears when it is on screen. `partial` says
     * that its damage is measured against what is on screen now. */
    int (*flip)(struct output *output, uint32_t buffer, bool partial);
    /* With `flip`. Tells the listener at once what the loop would tell it next. */
    void (*read_events)(struct output *output);
    /* With `flip`, on a thread of its own, since it can block for 40 s. Switches the screen off,
     * which ends a flip that is stuck and makes the next `modeset` a full one. */
    void (*reset)(struct output *output);
    /* With `flip`. */
    int (*add_buffer)(struct output *output);
    /* Optional, for any thread: copies a buffer to a screen that does not flip. */
    void (*flush)(struct output *output, const struct display_buffer *buffer);
    /* Optional. The next `modeset` completes the waking. */
    int (*blank)(struct output *output, bool blanked);
    /* Optional. Lets another program have the device. */
    void (*leave)(struct output *output);
    /* Optional. Takes the device back. Gives 0 if this is still the output to use, -ENOLINK if
     * only its monitor is missing, and otherwise -ESTALE. */
    int (*revalidate)(struct output *output);
    /* Optional, on a thread of its own, since asking a monitor is slow. Whether all is still as it
     * was when the mode was set. */
    bool (*is_intact)(const struct output *output);
    /* With DISPLAY_RESIZES, while no buffer is in use. A failure changes nothing. */
    int (*resize)(struct output *output, int32_t width, int32_t height);
};

/* What an output has to tell. It calls these from the loop, and none of them destroys it. */
struct output_listener {
    /* `vblank` is when the screen began to show the buffer, on clock_seconds(), or 0 if the driver
     * has no vertical blank. */
    void (*flipped)(void *data, double vblank);
    /* Its device has gone. */
    void (*lost)(void *data);
    /* It should have another size, as when a window's edge is dragged; `resize` will follow. */
    void (*wants_size)(void *data, int32_t width, int32_t height);
    /* From its own keys, pointer or touch, if it has any. */
    input_handler *input;
    void *data;
};

struct output {
    const struct output_ops *ops;
    struct output_listener listener; /* set by whoever opened it */
    struct display_info info;        /* with the panel's own rotation */
    struct display_buffer buffers[OUTPUT_MAX_BUFFERS];
    uint32_t buffer_count;
};

struct output_request {
    const struct display_options *options;
    struct display_context *context;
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
typedef int output_opener(const struct output_request *request, struct output **output,
                          struct error *error);

output_opener kms_open, fbdev_open, headless_open;

/* For the back ends. Explains why a device did not open, in the codes above. */
int output_open_error(int status, struct error *error);
/* Adds a buffer in ordinary memory, of the size and format in `info`; release it with free(). */
int output_add_memory_buffer(struct output *output);
