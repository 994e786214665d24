/* A screen that may come and go. The display finds one, keeps it lit through unplugging, VT
 * switches and driver faults, and lends out its buffers at the pace of its refresh:
 *
 *     display_acquire -> draw, display_flush (any thread) -> display_submit
 *
 * One buffer is out at a time. It stays valid until it is submitted, whatever happens to the
 * device meanwhile. */
#pragma once

#include "base/error.h"
#include "base/loop.h"
#include "display/devices.h"
#include "display/options.h"
#include "display/seat/seat.h"
#include "input/event.h"

enum { DISPLAY_MAX_DAMAGE = 64, CONNECTOR_NAME_SIZE = 32 };

struct display;

/* What the displays of one seat share; it must outlive them. A card has only one master, so
 * displays that use the same card each get one of its outputs, over the same descriptor. */
struct display_context {
    struct loop *loop;
    struct seat *seat;
    struct kms_card *cards; /* those that are open; start it as NULL */
    uint32_t output_count;  /* likewise, as 0 */
};

struct display_buffer {
    struct framebuffer framebuffer;
    /* Set by whoever draws: the frame's number, or 0 while the buffer holds none, and where it
     * differs from the frame numbered one less. */
    uint64_t frame;
    struct rect damage[DISPLAY_MAX_DAMAGE];
    uint32_t damage_count;
};

struct display_info {
    enum display_backend backend;
    char device[DEVICE_PATH_SIZE], connector[CONNECTOR_NAME_SIZE];
    struct display_mode mode;
    struct pixel_format format;
    enum rotation rotation;
};

enum display_state {
    DISPLAY_ON,
    DISPLAY_BLANKED,
    DISPLAY_AWAY,
    DISPLAY_NO_DEVICE, /* that may be opened */
    DISPLAY_NO_MONITOR,
    DISPLAY_TAKEN, /* by another program */
};

/* Called from the loop, never from within a function below. */
struct display_listener {
    /* The state or the screen has changed, and the picture must be drawn again. */
    void (*changed)(void *data);
    /* display_acquire may now succeed. */
    void (*ready)(void *data);
    /* Nothing is left to try. */
    void (*failed)(void *data, int status, const struct error *error);
    /* From a screen that brings its own input. */
    input_handler *input;
    void *data;
};

struct display *display_create(struct display_context *context,
                               const struct display_options *options,
                               const struct display_listener *listener, struct error *error);
/* Nobody may still be drawing. */
void display_destroy(struct display *display);

enum display_state display_state(const struct display *display);
/* NULL while there is no screen. */
const struct display_info *display_info(const struct display *display);
/* Frames that have been handed to a screen. */
uint64_t display_frame_count(const struct display *display);

/* Follows the seat. Leaving lets go of the device at once. */
void display_set_active(struct display *display, bool active);
/* Gives the screen another size once no buffer is out; `changed` follows. The size is the mode's,
 * before any rotation. Gives -ENOTSUP without DISPLAY_RESIZES, and -ERANGE for an impossible size.
 */
int display_resize(struct display *display, int32_t width, int32_t height);
/* The screen goes off once no frame is on its way to it. */
void display_set_blanked(struct display *display, bool blanked);
/* Takes the screen back from the kernel's console, which can seize it even from a DRM master. */
void display_reclaim(struct display *display);

/* NULL until a frame is due and has a buffer. With `hurry`, for frames that take about a refresh
 * or more, it does not wait for the last flip, at the price of a third buffer. */
struct display_buffer *display_acquire(struct display *display, bool hurry);
/* When a frame that is submitted at `ready` will be seen: at the first vertical blank that it can
 * reach, counted on from the kernel's time for the last flip. Where there is none, at `ready`. */
double display_presentation_time(const struct display *display, double ready);
/* The part of showing that may block, for the thread that drew. */
void display_flush(const struct display *display, const struct display_buffer *buffer);
/* Shows the buffer, or only takes it back if its `frame` is 0. */
void display_submit(struct display *display);
