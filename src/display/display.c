/* Whatever happens to the screen, the answer is a review, run from a timer once no buffer is out:
 * keep the output if it is still good and set its mode again, or else drop it and search anew. */
#include "display/display.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "display/search.h"
#include "display/swapchain.h"

/* Hotplug events come in bursts. */
static const double SETTLE_SECONDS = 0.1;
/* Some connectors, and systems without udev, send no event when a monitor comes. */
static const double POLL_SECONDS = 2;
/* A splash may be about to quit, or udev about to open a new card to its group. */
static const double RETRY_SECONDS = 0.25, RECOVERY_PATIENCE_SECONDS = 10;
/* Faults further apart than this are chance, and must not add up to a worse mode or back end. */
static const double PROVEN_SECONDS = 60;

struct display {
    struct loop *loop;
    struct display_options options;
    struct display_listener listener;
    struct device_monitor *monitor;
    struct output_search search;
    struct loop_timer review;

    struct output *output; /* NULL while there is none */
    struct swapchain chain;
    double opened_at;
    uint64_t earlier_frames; /* shown on outputs before this one */
    bool broken;             /* the output must go */
    bool review_postponed;
    bool active, blanked;

    int absence;       /* why there is no output */
    double give_up_at; /* 0 unless that is a fault, which waiting may not mend */
};

static void review_in(struct display *display, double seconds)
{
    const double deadline = clock_seconds() + seconds;
    if (!display->review.armed || deadline < display->review.deadline)
        loop_timer_set(&display->review, deadline);
}

static void pass_on_ready(void *data)
{
    const struct display *display = data;
    display->listener.ready(display->listener.data);
}

static void forget_refusals(struct display *display)
{
    memset(display->search.records, 0, sizeof display->search.records);
}

static void note_broken(void *data, int status)
{
    struct display *display = data;
    const struct display_info *info = &display->output->info;
    struct backend_record *record = &display->search.records[info->backend];
    log_warning("lost %s on %s at %dx%d: %s", display_backend_names[info->backend], info->device,
                info->mode.width, info->mode.height, strerror(-status));
    if (display->chain.shown_count && clock_seconds() > display->opened_at + PROVEN_SECONDS)
        forget_refusals(display);
    const bool taken_away = status == -ENODEV || status == -ENXIO || status == -EACCES;
    if (status == -ETIMEDOUT)
        record->stalls = true;
    else if (!taken_away)
        record->refusals++;
    display->broken = true;
    review_in(display, taken_away ? RETRY_SECONDS : 0);
}

static void drop_output(struct display *display)
{
    if (!display->output)
        return;
    display->earlier_frames += display->chain.shown_count;
    swapchain_finish(&display->chain);
    display->output->ops->destroy(display->output);
    display->output = NULL;
    display->broken = false;
}

static void apply_blanking(struct display *display)
{
    struct output *output = display->output;
    if (!output || !display->active || display->broken)
        return;
    if (display->blanked)
        swapchain_stop(&display->chain);
    else
        swapchain_restart(&display->chain);
    const int status = output->ops->blank ? output->ops->blank(output, display->blanked) : 0;
    if (status)
        log_warning("cannot switch %s off: %s", output->info.device, strerror(-status));
}

static int open_output(struct display *display, struct error *error)
{
    const struct swapchain_listener listener = { pass_on_ready, note_broken, display };
    int status = search_output(&display->search, &display->output, error);
    if (status)
        return status;
    status = swapchain_init(&display->chain, display->loop, display->output, &listener);
    if (status) {
        drop_output(display);
        return error_set(error, status, "cannot wait for flips: %s", strerror(-status));
    }
    display->opened_at = clock_seconds();
    display->absence = 0;
    display->give_up_at = 0;
    apply_blanking(display);
    return 0;
}

/* Arranges to look again. False once a fault has outlasted `patience`. */
static bool keep_waiting(struct display *display, int status, const struct error *error,
                         double patience)
{
    const double now = clock_seconds();
    const bool unplugged = status == -ENOLINK || status == -ENODEV || status == -ENXIO;
    if (unplugged) {
        forget_refusals(display);
        display->give_up_at = 0;
    } else if (!display->give_up_at) {
        display->give_up_at = now + patience;
    }
    if (!unplugged && now >= display->give_up_at)
        return false;
    if (status != display->absence)
        log_warning("waiting for a display: %s", error->message);
    display->absence = status;
    review_in(display, unplugged ? POLL_SECONDS : RETRY_SECONDS);
    return true;
}

static bool output_is_good(struct display *display)
{
    struct output *output = display->output;
    if (!output || display->broken)
        return false;
    if (output->ops->revalidate && output->ops->revalidate(output))
        return true;
    forget_refusals(display);
    return false;
}

static void review(void *data)
{
    struct display *display = data;
    const bool drawing = display->output && display->chain.drawing != NONE;
    /* Many a monitor unplugs itself as it goes to sleep; following it would wake it again. */
    const bool asleep = display->blanked && display->output && !display->broken;
    display->review_postponed = drawing || asleep || !display->active;
    if (display->review_postponed)
        return;

    const int absence_before = display->absence;
    if (output_is_good(display)) {
        apply_blanking(display);
    } else {
        struct error error;
        drop_output(display);
        const int status = open_output(display, &error);
        if (status && !keep_waiting(display, status, &error, RECOVERY_PATIENCE_SECONDS)) {
            display->listener.failed(display->listener.data, status, &error);
            return;
        }
    }
    if (display->output || display->absence != absence_before)
        display->listener.changed(display->listener.data);
}

static void note_hotplug(void *data)
{
    review_in(data, SETTLE_SECONDS);
}

static bool lacks_device(int status)
{
    return status == -ENODEV || status == -EACCES;
}

static int start(struct display *display, struct error *error)
{
    if (display->options.backend != DISPLAY_HEADLESS) {
        display->monitor = device_monitor_create(display->loop, note_hotplug, display);
        if (!display->monitor)
            log_warning("cannot listen to udev: a monitor that is plugged in again may stay dark");
    }
    if (!display->active)
        return 0;
    struct error cause;
    const int status = open_output(display, &cause);
    const bool may_come = status == -ENOLINK || status == -EBUSY ||
                          (display->options.awaits_device && lacks_device(status));
    if (!status ||
        (may_come && keep_waiting(display, status, &cause, display->options.patience_seconds)))
        return 0;
    return error_set(error, status, "%s", cause.message);
}

struct display *display_create(struct loop *loop, struct seat *seat,
                               const struct display_options *options,
                               const struct display_listener *listener, struct error *error)
{
    struct display *display = calloc(1, sizeof *display);
    if (!display) {
        error_no_memory(error);
        return NULL;
    }
    display->loop = loop;
    display->options = *options;
    display->listener = *listener;
    display->search = (struct output_search){ .options = &display->options, .seat = seat };
    display->active = seat_is_active(seat);
    loop_timer_init(&display->review, loop, review, display);
    if (start(display, error)) {
        display_destroy(display);
        return NULL;
    }
    return display;
}

void display_destroy(struct display *display)
{
    if (!display)
        return;
    drop_output(display);
    loop_timer_cancel(&display->review);
    device_monitor_destroy(display->monitor);
    free(display);
}

enum display_state display_state(const struct display *display)
{
    if (!display->active)
        return DISPLAY_AWAY;
    if (display->output)
        return display->blanked ? DISPLAY_BLANKED : DISPLAY_ON;
    if (display->absence == -EBUSY)
        return DISPLAY_TAKEN;
    return lacks_device(display->absence) ? DISPLAY_NO_DEVICE : DISPLAY_NO_MONITOR;
}

const struct display_info *display_info(const struct display *display)
{
    return display->output ? &display->output->info : NULL;
}

uint64_t display_frame_count(const struct display *display)
{
    return display->earlier_frames + (display->output ? display->chain.shown_count : 0);
}

void display_set_active(struct display *display, bool active)
{
    struct output *output = display->output;
    if (display->active == active)
        return;
    display->active = active;
    display->give_up_at = 0;
    if (active) {
        display->blanked = false;
        review_in(display, 0);
    } else if (output) {
        swapchain_stop(&display->chain);
        if (output->ops->leave)
            output->ops->leave(output);
    }
}

void display_set_blanked(struct display *display, bool blanked)
{
    if (display->blanked == blanked)
        return;
    display->blanked = blanked;
    if (!blanked && display->review_postponed)
        review_in(display, 0);
    else
        apply_blanking(display);
}

void display_reclaim(struct display *display)
{
    if (display->blanked)
        apply_blanking(display);
    review_in(display, 0);
}

struct display_buffer *display_acquire(struct display *display, bool hurry)
{
    if (!display->output || display->review_postponed)
        return NULL;
    return swapchain_acquire(&display->chain, hurry);
}

void display_flush(const struct display *display, const struct display_buffer *buffer)
{
    if (display->output->ops->flush)
        display->output->ops->flush(display->output, buffer);
}

void display_submit(struct display *display)
{
    swapchain_submit(&display->chain);
    if (display->review_postponed)
        review_in(display, 0);
}
