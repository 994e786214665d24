#include "display/swapchain.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"

/* Far longer than any refresh, and than a slow SPI panel's transfer. */
static const double FLIP_DEADLINE_SECONDS = 2;

static double period(const struct swapchain *chain)
{
    return 1 / chain->output->info.mode.hz;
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

bool swapchain_is_busy(const struct swapchain *chain)
{
    return chain->drawing != NONE || chain->deadline.armed || chain->reset;
}

void swapchain_stop(struct swapchain *chain)
{
    chain->state = SWAPCHAIN_STOPPED;
    chain->queued = NONE;
    loop_timer_cancel(&chain->pace);
    loop_timer_cancel(&chain->retry);
}

static void forget_flip(struct swapchain *chain)
{
    chain->flipping = NONE;
    chain->stalls = 0;
    loop_timer_cancel(&chain->deadline);
}

void swapchain_abandon(struct swapchain *chain, int status)
{
    swapchain_stop(chain);
    forget_flip(chain);
    chain->listener.broken(chain->listener.data, status);
}

static int set_mode(struct swapchain *chain, int32_t buffer)
{
    assert(chain->flipping == NONE);
    assert(!chain->reset);
    loop_timer_cancel(&chain->deadline);
    const int status = chain->output->ops->modeset(chain->output, (uint32_t)buffer);
    if (status)
        return status;
    chain->needs_mode = false;
    chain->vblank = 0;
    chain->on_screen = chain->output->ops->flip ? buffer : NONE;
    return 0;
}

static void show_by_modeset(struct swapchain *chain, int32_t buffer)
{
    const int status = set_mode(chain, buffer);
    if (status)
        swapchain_abandon(chain, status);
}

/* A flip that is refused is tried again if the driver was only busy, until that counts as a stall.
 * Otherwise setting the mode shows the frame; some drivers can do no more. */
static int try_flip(struct swapchain *chain)
{
    struct output *output = chain->output;
    const int status = output->ops->flip(output, (uint32_t)chain->queued, chain->queued_is_partial);
    const double now = clock_seconds();
    if (!status || (status == -EBUSY && !chain->deadline.armed))
        loop_timer_set(&chain->deadline, now + FLIP_DEADLINE_SECONDS);
    if (status == -EBUSY) {
        loop_timer_set(&chain->retry, now + period(chain));
        return -EAGAIN;
    }
    if (!status) {
        chain->flip_failures = 0;
        chain->flipping = chain->queued;
        chain->flip_started = now;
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
    if (chain->queued == NONE || chain->flipping != NONE || chain->reset)
        return;
    if (chain->output->ops->flip && !chain->needs_mode && try_flip(chain))
        return;
    if (chain->needs_mode)
        show_by_modeset(chain, chain->queued);
    chain->shown_count += chain->state == SWAPCHAIN_RUNNING;
    chain->queued = NONE;
}

/* simpledrm and hyperv_drm accept being switched off, and go on showing their last picture. */
static void show_black(struct swapchain *chain)
{
    const int32_t index = find_free(chain);
    assert(index != NONE);
    struct display_buffer *buffer = &chain->output->buffers[index];
    const struct framebuffer *black = &buffer->framebuffer;
    memset(black->pixels, 0, black->pitch * (size_t)black->height);
    buffer->frame = 0;
    set_mode(chain, index); /* switching off is worth a try even if this fails */
}

static void blank_if_due(struct swapchain *chain)
{
    struct output *output = chain->output;
    if (chain->state != SWAPCHAIN_BLANKING || (output->ops->flip && swapchain_is_busy(chain)))
        return;
    chain->state = SWAPCHAIN_STOPPED;
    if (output->ops->flip)
        show_black(chain);
    const int status = output->ops->blank ? output->ops->blank(output, true) : 0;
    if (status)
        log_warning("cannot switch %s off: %s", output->info.device, strerror(-status));
}

void swapchain_blank(struct swapchain *chain)
{
    swapchain_stop(chain);
    chain->state = SWAPCHAIN_BLANKING;
    blank_if_due(chain);
}

void swapchain_restart(struct swapchain *chain)
{
    chain->state = SWAPCHAIN_RUNNING;
    chain->needs_mode = true;
    if (chain->output->ops->blank)
        chain->output->ops->blank(chain->output, false);
}

static void advance(void *data)
{
    struct swapchain *chain = data;
    if (!chain->retry.armed)
        show_queued(chain);
    blank_if_due(chain);
    chain->listener.ready(chain->listener.data);
}

void swapchain_complete_flip(struct swapchain *chain, double vblank)
{
    if (chain->flipping == NONE || chain->reset)
        return;
    chain->flip_completed = clock_seconds();
    chain->flips_wait = chain->flip_completed - chain->flip_started > period(chain) / 8;
    chain->vblank = vblank;
    chain->on_screen = chain->flipping;
    forget_flip(chain);
    advance(chain);
}

static void run_reset(void *data)
{
    struct output *output = ((struct swapchain *)data)->output;
    output->ops->reset(output);
}

static void end_reset(void *data)
{
    struct swapchain *chain = data;
    const int32_t stuck = chain->flipping;
    device_job_destroy(chain->reset);
    chain->reset = NULL;
    chain->on_screen = stuck == NONE ? chain->on_screen : stuck; /* the plane still has it */
    chain->flipping = NONE;
    chain->needs_mode = true;
    if (chain->stalls >= SWAPCHAIN_MAX_STALLS)
        swapchain_abandon(chain, -ETIMEDOUT);
    else if (chain->state == SWAPCHAIN_RUNNING && chain->queued == NONE && stuck != NONE)
        show_by_modeset(chain, stuck);
    advance(chain);
}

void swapchain_reset(struct swapchain *chain)
{
    assert(!chain->reset);
    if (!chain->output->ops->flip)
        return;
    loop_timer_cancel(&chain->retry);
    chain->reset = device_job_create(chain->loop, run_reset, end_reset, chain);
    if (!chain->reset)
        swapchain_abandon(chain, -ETIMEDOUT);
}

static void miss_deadline(void *data)
{
    struct swapchain *chain = data;
    chain->stalls++;
    chain->output->ops->read_events(chain->output);
    if (!chain->stalls) /* it was this process that was held up */
        return;
    if (chain->state == SWAPCHAIN_STOPPED) { /* the card is another's now */
        forget_flip(chain);
        advance(chain);
        return;
    }
    log_warning("%s did not complete a flip; switching the screen off and on",
                chain->output->info.device);
    swapchain_reset(chain);
}

void swapchain_init(struct swapchain *chain, struct loop *loop, struct output *output,
                    const struct swapchain_listener *listener)
{
    assert(output->buffer_count >= (output->ops->flip ? 2 : 1));
    *chain = (struct swapchain){ .loop = loop,
                                 .output = output,
                                 .listener = *listener,
                                 .drawing = NONE,
                                 .queued = NONE,
                                 .flipping = NONE,
                                 .on_screen = NONE,
                                 .needs_mode = true };
    loop_timer_init(&chain->pace, loop, listener->ready, listener->data);
    loop_timer_init(&chain->deadline, loop, miss_deadline, chain);
    loop_timer_init(&chain->retry, loop, advance, chain);
}

void swapchain_finish(struct swapchain *chain)
{
    swapchain_stop(chain);
    loop_timer_cancel(&chain->deadline);
    device_job_destroy(chain->reset);
}

static void grow(struct swapchain *chain)
{
    struct output *output = chain->output;
    if (output->buffer_count == OUTPUT_MAX_BUFFERS || chain->cannot_grow || !chain->flips_wait)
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
    if (chain->state != SWAPCHAIN_RUNNING || chain->reset || chain->drawing != NONE ||
        chain->queued != NONE || (chain->flipping != NONE && !hurry))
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
    /* A caller in a hurry comes when it can, and being a little late must not lower its rate. */
    const double start = hurry ? now - period(chain) / 2 : now;
    chain->next_start = MAX(chain->next_start, start) + period(chain) * 0.999;
    return &chain->output->buffers[chain->drawing];
}

/* The kernel's time is when scanning out begins, which can be just after the event has come. */
static double vblank_after(const struct swapchain *chain, double time)
{
    const double refreshes = floor((time - chain->vblank) / period(chain)) + 1;
    return chain->vblank + fmax(refreshes, 1) * period(chain);
}

double swapchain_presentation_time(const struct swapchain *chain, double ready)
{
    if (chain->vblank == 0)
        return ready;
    const double earliest = vblank_after(chain, ready);
    if (chain->flipping == NONE)
        return earliest;
    return fmax(earliest, vblank_after(chain, chain->flip_started) + period(chain));
}

void swapchain_submit(struct swapchain *chain)
{
    assert(chain->drawing != NONE);
    const int32_t index = chain->drawing;
    const struct display_buffer *buffer = &chain->output->buffers[index];
    chain->drawing = NONE;
    blank_if_due(chain);
    if (chain->state != SWAPCHAIN_RUNNING || !buffer->frame)
        return;
    chain->queued_is_partial = buffer->frame == chain->last_frame + 1;
    chain->last_frame = buffer->frame;
    if (chain->queued_is_partial && !buffer->damage_count && !chain->needs_mode)
        return;
    chain->queued = index;
    show_queued(chain);
}
