#include "display/swapchain.h"

#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"

/* Far longer than any refresh, and than a slow SPI panel's transfer. */
static const double FLIP_DEADLINE_SECONDS = 2;

enum { MAX_BUSY_REFUSALS = 3 };

static double period(const struct swapchain *chain)
{
    return 1 / chain->output->info.mode.hz;
}

static void give_up(struct swapchain *chain, int status)
{
    swapchain_stop(chain);
    chain->listener.broken(chain->listener.data, status);
}

static void set_mode(struct swapchain *chain, int32_t buffer)
{
    loop_timer_cancel(&chain->deadline);
    const int status = chain->output->ops->modeset(chain->output, (uint32_t)buffer);
    if (status) {
        give_up(chain, status);
        return;
    }
    chain->needs_mode = false;
    chain->flipping = NONE;
    chain->on_screen = chain->output->ops->flip ? buffer : NONE;
}

/* A flip that is refused is tried again if the driver was only busy. Otherwise setting the mode
 * both shows the frame and mends a plane that has lost its buffer; some drivers can do no more. */
static int try_flip(struct swapchain *chain)
{
    struct output *output = chain->output;
    const int status = output->ops->flip(output, (uint32_t)chain->queued, chain->queued_is_partial);
    if (status == -EBUSY && chain->busy_refusals++ < MAX_BUSY_REFUSALS) {
        loop_timer_set(&chain->retry, clock_seconds() + period(chain));
        return -EAGAIN;
    }
    chain->busy_refusals = 0;
    if (status == OUTPUT_FLIPPING) {
        chain->flip_failures = 0;
        chain->flipping = chain->queued;
        chain->flip_started = clock_seconds();
        loop_timer_set(&chain->deadline, chain->flip_started + FLIP_DEADLINE_SECONDS);
        return 0;
    }
    if (!chain->flip_failures++)
        log_warning("%s refused a flip (%s); setting the mode again", output->info.device,
                    strerror(-status));
    chain->needs_mode = true;
    return 0;
}

static void show_queued(struct swapchain *chain)
{
    if (chain->queued == NONE || chain->flipping != NONE)
        return;
    if (chain->output->ops->flip && !chain->needs_mode && try_flip(chain))
        return;
    if (chain->needs_mode)
        set_mode(chain, chain->queued);
    chain->shown_count += !chain->stopped;
    chain->queued = NONE;
}

static void advance(void *data)
{
    struct swapchain *chain = data;
    if (!chain->retry.armed)
        show_queued(chain);
    chain->listener.ready(chain->listener.data);
}

static void read_events(void *data)
{
    struct swapchain *chain = data;
    const int flips = chain->output->ops->read_events(chain->output);
    if (flips < 0) {
        loop_watch_finish(&chain->events);
        give_up(chain, -ENODEV);
    }
    if (flips <= 0 || chain->flipping == NONE)
        return;
    loop_timer_cancel(&chain->deadline);
    chain->has_vblank = clock_seconds() - chain->flip_started > period(chain) / 8;
    chain->stalls = 0;
    chain->on_screen = chain->flipping;
    chain->flipping = NONE;
    advance(chain);
}

static void miss_deadline(void *data)
{
    struct swapchain *chain = data;
    read_events(chain); /* it may be this process that was held up */
    if (chain->flipping == NONE || chain->deadline.armed)
        return;
    if (chain->stopped) {
        chain->flipping = NONE;
        return;
    }
    if (++chain->stalls == SWAPCHAIN_MAX_STALLS) {
        give_up(chain, -ETIMEDOUT);
        return;
    }
    log_warning("%s did not complete a flip; setting the mode again", chain->output->info.device);
    set_mode(chain, chain->flipping);
    advance(chain);
}

int swapchain_init(struct swapchain *chain, struct loop *loop, struct output *output,
                   const struct swapchain_listener *listener)
{
    *chain = (struct swapchain){ .output = output,
                                 .listener = *listener,
                                 .drawing = NONE,
                                 .queued = NONE,
                                 .flipping = NONE,
                                 .on_screen = NONE,
                                 .needs_mode = true };
    loop_timer_init(&chain->pace, loop, listener->ready, listener->data);
    loop_timer_init(&chain->deadline, loop, miss_deadline, chain);
    loop_timer_init(&chain->retry, loop, advance, chain);
    if (!output->ops->flip)
        return 0;
    return loop_watch_init(&chain->events, loop, output->event_fd, read_events, chain);
}

void swapchain_finish(struct swapchain *chain)
{
    swapchain_stop(chain);
    loop_timer_cancel(&chain->deadline);
    loop_watch_finish(&chain->events);
}

void swapchain_stop(struct swapchain *chain)
{
    chain->stopped = true;
    chain->queued = NONE;
    loop_timer_cancel(&chain->pace);
    loop_timer_cancel(&chain->retry);
}

void swapchain_restart(struct swapchain *chain)
{
    chain->stopped = false;
    chain->needs_mode = true;
}

/* The one with the newest frame has the fewest tiles to redraw. */
static int32_t find_free(const struct swapchain *chain)
{
    const struct display_buffer *buffers = chain->output->buffers;
    int32_t best = NONE;
    for (int32_t i = 0; i < (int32_t)chain->output->buffer_count; i++)
        if (i != chain->on_screen && i != chain->flipping &&
            (best == NONE || buffers[i].frame > buffers[best].frame))
            best = i;
    return best;
}

static void grow(struct swapchain *chain)
{
    struct output *output = chain->output;
    if (output->buffer_count == OUTPUT_MAX_BUFFERS || chain->cannot_grow || !chain->has_vblank)
        return;
    chain->cannot_grow = output->ops->add_buffer(output);
    log_debug("frames take about a refresh: %s a third buffer",
              chain->cannot_grow ? "no memory for" : "added");
}

/* Drivers without a vertical blank complete each flip at once, so frames also start no faster than
 * the refresh rate. Half a period of slack, and a schedule that runs a shade fast, keep this from
 * ever holding back a driver that has one. */
struct display_buffer *swapchain_acquire(struct swapchain *chain, bool hurry)
{
    if (chain->stopped || chain->drawing != NONE || chain->queued != NONE ||
        (chain->flipping != NONE && !hurry))
        return NULL;
    const double now = clock_seconds(), earliest = chain->next_start - period(chain) / 2;
    if (now < earliest) {
        loop_timer_set(&chain->pace, earliest);
        return NULL;
    }
    if (find_free(chain) == NONE)
        grow(chain);
    chain->drawing = find_free(chain);
    if (chain->drawing == NONE)
        return NULL;
    chain->next_start = MAX(chain->next_start, now) + period(chain) * 0.999;
    return &chain->output->buffers[chain->drawing];
}

void swapchain_submit(struct swapchain *chain)
{
    const int32_t index = chain->drawing;
    const struct display_buffer *buffer = &chain->output->buffers[index];
    chain->drawing = NONE;
    if (chain->stopped || !buffer->frame)
        return;
    chain->queued_is_partial = buffer->frame == chain->last_frame + 1;
    chain->last_frame = buffer->frame;
    if (chain->queued_is_partial && !buffer->damage_count && !chain->needs_mode)
        return;
    chain->queued = index;
    show_queued(chain);
}
