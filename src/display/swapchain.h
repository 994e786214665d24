/* An output's buffers on their way round: drawn, queued, flipping, on screen, and free again.
 *
 * Behind a flip that is stuck, the kernel refuses further flips and holds any other commit for up
 * to 40 s (drm_atomic_helper_wait_for_dependencies), which is longer than a watchdog waits. So no
 * mode is set while a flip is outstanding, and a stuck one is cleared from another thread. */
#pragma once

#include "display/output.h"

/* Times in a row that a flip may fail to complete, each followed by a reset. */
enum { SWAPCHAIN_MAX_STALLS = 3 };

enum swapchain_state {
    SWAPCHAIN_RUNNING,
    SWAPCHAIN_BLANKING, /* until it is no longer busy */
    SWAPCHAIN_STOPPED,
};

struct swapchain_listener {
    void (*ready)(void *data);
    /* The output is no use any more: -ETIMEDOUT if its flips never complete. It may be called from
     * swapchain_submit, and must not finish the swapchain. */
    void (*broken)(void *data, int status);
    void *data;
};

struct swapchain {
    struct loop *loop;
    struct output *output;
    struct swapchain_listener listener;
    enum swapchain_state state;
    int32_t drawing, queued, flipping, on_screen; /* buffers, or NONE */
    struct loop_timer pace, retry;
    struct loop_timer deadline; /* armed while the driver has a flip, or says that it is busy */
    struct device_job *reset;   /* while one runs */
    bool needs_mode, queued_is_partial, cannot_grow;
    bool flips_wait; /* the last one did */
    uint32_t stalls, flip_failures;
    uint64_t last_frame; /* that was accepted for showing */
    uint64_t shown_count;
    double next_start, flip_started, flip_completed;
    double vblank; /* of the last flip, or 0 if that is not known */
};

void swapchain_init(struct swapchain *chain, struct loop *loop, struct output *output,
                    const struct swapchain_listener *listener);
void swapchain_finish(struct swapchain *chain);

/* Shows nothing more, and forgets the frame that waits. */
void swapchain_stop(struct swapchain *chain);
/* Stops, and switches the screen off. */
void swapchain_blank(struct swapchain *chain);
/* Goes on, setting the mode with the next frame. */
void swapchain_restart(struct swapchain *chain);
/* Clears a flip that may be stuck. Frames wait for that. */
void swapchain_reset(struct swapchain *chain);
/* Stops for good, and tells the listener. */
void swapchain_abandon(struct swapchain *chain, int status);
/* Whether a buffer is out, or the driver has yet to finish something. */
bool swapchain_is_busy(const struct swapchain *chain);

struct display_buffer *swapchain_acquire(struct swapchain *chain, bool hurry);
double swapchain_presentation_time(const struct swapchain *chain, double ready);
void swapchain_submit(struct swapchain *chain);
/* For the output's listener. */
void swapchain_complete_flip(struct swapchain *chain, double vblank);
