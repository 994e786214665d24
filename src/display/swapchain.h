/* An output's buffers on their way round: drawn, queued, flipping, on screen, and free again. */
#pragma once

#include "display/output.h"

/* Times in a row that a flip may fail to complete, each followed by setting the mode again. */
enum { SWAPCHAIN_MAX_STALLS = 3 };

struct swapchain_listener {
    void (*ready)(void *data);
    /* The output is no use any more: -ETIMEDOUT if its flips never complete. It may be called from
     * swapchain_submit, and must not finish the swapchain. */
    void (*broken)(void *data, int status);
    void *data;
};

struct swapchain {
    struct output *output;
    struct swapchain_listener listener;
    struct loop_watch events;
    struct loop_timer pace, deadline, retry;
    int32_t drawing, queued, flipping, on_screen; /* buffers, or NONE */
    bool stopped, needs_mode, queued_is_partial, cannot_grow;
    bool has_vblank; /* the last flip had to wait */
    uint32_t stalls, busy_refusals, flip_failures;
    uint64_t last_frame; /* that was accepted for showing */
    uint64_t shown_count;
    double next_start, flip_started;
};

int swapchain_init(struct swapchain *chain, struct loop *loop, struct output *output,
                   const struct swapchain_listener *listener);
void swapchain_finish(struct swapchain *chain);

/* Shows nothing more, and forgets the frame that waits. */
void swapchain_stop(struct swapchain *chain);
/* Goes on, setting the mode with the next frame. */
void swapchain_restart(struct swapchain *chain);

struct display_buffer *swapchain_acquire(struct swapchain *chain, bool hurry);
void swapchain_submit(struct swapchain *chain);
