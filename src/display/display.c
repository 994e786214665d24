/* Whatever happens to the screen, the answer is a review, run from a timer once no buffer is in
 * use: keep the output if it is still good and set its mode again, or else drop it and search anew.
 */
#include "display/display.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "display/probe.h"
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
/* A monitor that unplugged itself in its sleep has this long, with a signal, to come back. */
static const double WAKING_SECONDS = 15;
/* One of several screens that nothing makes work is tried again this seldom. */
static const double HOPELESS_SECONDS = 30;

struct display {
    struct loop *loop;
    struct display_options options;
    struct display_listener listener;
    struct device_monitor *monitor;
    struct output_search search;
    struct output_probe probe;
    struct loop_timer review;

    struct output *output; /* NULL while there is none */
    struct swapchain chain;
    double opened_at;
    uint64_t earlier_frames; /* shown on outputs before this one */
    bool broken;             /* the output must go */
    bool review_postponed;
    bool active, blanked;
    double awake_by;                    /* when a monitor that was woken must be there */
    struct display_mode requested_size; /* zeroed unless a resize is due */

    int absence;       /* why there is no output */
    double give_up_at; /* 0 unless that is a fault, which waiting may not mend */
};

static void review_in(struct display *display, double seconds)
{
    const double deadline = clock_seconds() + seconds;
    if (!display->review.armed || deadline < display->review.deadline)
        loop_timer_set(&display->review, deadline);
}

static void resume_review(struct display *display)
{
    if (display->review_postponed && !swapchain_is_busy(&display->chain))
        review_in(display, 0);
}

static void pass_on_ready(void *data)
{
    struct display *display = data;
    resume_review(display);
    display->listener.ready(display->listener.data);
}

static void pass_on_flip(void *data, double vblank)
{
    swapchain_complete_flip(&((struct display *)data)->chain, vblank);
}

static void pass_on_loss(void *data)
{
    swapchain_abandon(&((struct display *)data)->chain, -ENODEV);
}

static void pass_on_input(void *data, const struct input_event *event)
{
    const struct display *display = data;
    display->listener.input(display->listener.data, event);
}

static void follow_size(void *data, int32_t width, int32_t height)
{
    display_resize(data, CLAMP(width, 1, MAX_PICTURE_SIDE), CLAMP(height, 1, MAX_PICTURE_SIDE));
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
    const double worked_until =
        status == -ETIMEDOUT ? display->chain.flip_completed : clock_seconds();
    if (display->chain.shown_count && worked_until > display->opened_at + PROVEN_SECONDS)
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
    display->search.context->output_count--;
    output_probe_stop(&display->probe);
    swapchain_finish(&display->chain);
    display->output->ops->destroy(display->output);
    display->output = NULL;
    display->broken = false;
}

static void apply_blanking(struct display *display)
{
    if (!display->output || !display->active || display->broken)
        return;
    if (display->blanked)
        swapchain_blank(&display->chain);
    else
        swapchain_restart(&display->chain);
}

static void apply_size(struct display *display)
{
    const struct display_mode size = display->requested_size;
    struct output *output = display->output;
    display->requested_size = (struct display_mode){ 0 };
    const int status = size.width ? output->ops->resize(output, size.width, size.height) : 0;
    if (status)
        log_warning("cannot resize to %dx%d: %s", size.width, size.height, strerror(-status));
}

static bool has_stalled(const struct display *display)
{
    for (size_t i = 0; i < COUNT_OF(display->search.records); i++)
        if (display->search.records[i].stalls)
            return true;
    return false;
}

static int open_output(struct display *display, struct error *error)
{
    const struct swapchain_listener listener = { pass_on_ready, note_broken, display };
    const int status = search_output(&display->search, &display->output, error);
    if (status)
        return status;
    display->output->listener =
        (struct output_listener){ pass_on_flip, pass_on_loss, follow_size, pass_on_input, display };
    swapchain_init(&display->chain, display->loop, display->output, &listener);
    /* The kernel's console had the card in between, and its commit may be stuck as ours were. */
    if (has_stalled(display))
        swapchain_reset(&display->chain);
    display->search.context->output_count++;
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
    const bool is_hopeless = !unplugged && now >= display->give_up_at;
    if (is_hopeless && !(display->options.has_company && display->search.context->output_count))
        return false;
    if (is_hopeless)
        forget_refusals(display);
    if (status != display->absence)
        log_warning("waiting for a display: %s", error->message);
    display->absence = status;
    review_in(display, unplugged ? POLL_SECONDS : is_hopeless ? HOPELESS_SECONDS : RETRY_SECONDS);
    return true;
}

static bool output_is_good(struct display *display)
{
    struct output *output = display->output;
    if (!output || display->broken)
        return false;
    const int status = output->ops->revalidate ? output->ops->revalidate(output) : -ESTALE;
    /* The kernel lists no mode for a monitor that is not there, but still sets the one we have. */
    const double grace = display->awake_by - clock_seconds();
    if (status == -ENOLINK && grace > 0) {
        review_in(display, grace);
        return true;
    }
    if (!status)
        return true;
    forget_refusals(display);
    return false;
}

static void review(void *data)
{
    struct display *display = data;
    const bool busy = display->output && swapchain_is_busy(&display->chain);
    /* Many a monitor unplugs itself as it goes to sleep; following it would wake it again. */
    const bool asleep = display->blanked && display->output && !display->broken;
    display->review_postponed = busy || asleep || !display->active;
    if (display->review_postponed)
        return;

    const int absence_before = display->absence;
    if (output_is_good(display)) {
        apply_size(display);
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

static void review_soon(void *display)
{
    review_in(display, SETTLE_SECONDS);
}

static void note_hotplug(void *data)
{
    struct display *display = data;
    if (display->options.has_company && display->output && display->active)
        output_probe_start(&display->probe, display->output);
    else
        review_soon(display);
}

static bool lacks_device(int status)
{
    return status == -ENODEV || status == -EACCES;
}

static bool may_come(const struct display_options *options, int status)
{
    if (lacks_device(status))
        return options->awaits_device || (options->has_company && options->device);
    return status == -ENOLINK || status == -EBUSY || options->has_company;
}

static int start(struct display *display, struct error *error)
{
    const struct display_options *options = &display->options;
    if (display_backend_can(options->backend, DISPLAY_HOTPLUGS)) {
        display->monitor = device_monitor_create(display->loop, note_hotplug, display);
        if (!display->monitor)
            log_warning("cannot listen to udev: a monitor that is plugged in again may stay dark");
    }
    if (!display->active)
        return 0;
    struct error cause;
    const int status = open_output(display, &cause);
    /* The screens that are opened after this one may fare better. */
    const double patience = options->patience_seconds + (options->has_company ? RETRY_SECONDS : 0);
    if (!status || (may_come(options, status) && keep_waiting(display, status, &cause, patience)))
        return 0;
    return error_set(error, status, "%s", cause.message);
}

struct display *display_create(struct display_context *context,
                               const struct display_options *options,
                               const struct display_listener *listener, struct error *error)
{
    struct display *display = calloc(1, sizeof *display);
    if (!display) {
        error_no_memory(error);
        return NULL;
    }
    display->loop = context->loop;
    display->options = *options;
    display->listener = *listener;
    display->search = (struct output_search){ .options = &display->options, .context = context };
    display->probe = (struct output_probe){ context->loop, review_soon, display };
    display->active = seat_is_active(context->seat);
    loop_timer_init(&display->review, context->loop, review, display);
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

static void note_waking(struct display *display)
{
    if (display->blanked)
        display->awake_by = clock_seconds() + WAKING_SECONDS;
    display->blanked = false;
}

void display_set_active(struct display *display, bool active)
{
    struct output *output = display->output;
    if (display->active == active)
        return;
    display->active = active;
    display->give_up_at = 0;
    if (active) {
        note_waking(display);
        review_in(display, 0);
    } else if (output) {
        swapchain_stop(&display->chain);
        if (output->ops->leave)
            output->ops->leave(output);
    }
}

int display_resize(struct display *display, int32_t width, int32_t height)
{
    if (!display->output || !display_backend_can(display->output->info.backend, DISPLAY_RESIZES))
        return -ENOTSUP;
    if (MIN(width, height) < 1 || MAX(width, height) > MAX_PICTURE_SIDE)
        return -ERANGE;
    display->requested_size = (struct display_mode){ width, height, 0 };
    review_in(display, 0);
    return 0;
}

void display_set_blanked(struct display *display, bool blanked)
{
    if (display->blanked == blanked)
        return;
    note_waking(display);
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

double display_presentation_time(const struct display *display, double ready)
{
    return display->output ? swapchain_presentation_time(&display->chain, ready) : ready;
}

void display_flush(const struct display *display, const struct display_buffer *buffer)
{
    assert(display->output);
    if (display->output->ops->flush)
        display->output->ops->flush(display->output, buffer);
}

void display_submit(struct display *display)
{
    assert(display->output);
    swapchain_submit(&display->chain);
    resume_review(display);
}
