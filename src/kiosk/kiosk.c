#include "kiosk/kiosk_private.h"

#include <errno.h>

#include "base/clock.h"
#include "display/seat/vt.h"

static void follow_display(void *data)
{
    struct kiosk *kiosk = data;
    const struct display_info *info = display_info(kiosk->display);
    const enum display_state state = display_state(kiosk->display);
    if (info) {
        const bool sideways = info->rotation == ROTATE_90 || info->rotation == ROTATE_270;
        kiosk->width = sideways ? info->mode.height : info->mode.width;
        kiosk->height = sideways ? info->mode.width : info->mode.height;
    }
    /* With no device, the text console may be all that the machine has. */
    if (!kiosk->came_forward && state != DISPLAY_NO_DEVICE) {
        kiosk->came_forward = true;
        seat_come_forward(kiosk->seat);
    }
    if (!kiosk->console_claimed && state != DISPLAY_NO_DEVICE && state != DISPLAY_TAKEN &&
        state != DISPLAY_AWAY)
        kiosk_claim_console(kiosk);
    if (kiosk->input)
        input_set_screen(kiosk->input, kiosk->width, kiosk->height,
                         info ? info->rotation : ROTATE_0);
    kiosk_redraw(kiosk);
}

static void note_failure(void *data, int status, const struct error *error)
{
    struct kiosk *kiosk = data;
    kiosk->outcome = status;
    kiosk->failure = *error;
}

static void follow_seat(void *data, bool active)
{
    struct kiosk *kiosk = data;
    display_set_active(kiosk->display, active);
    if (kiosk->input)
        input_set_active(kiosk->input, active);
    if (active)
        kiosk_set_blanked(kiosk, false);
}

static int start(struct kiosk *kiosk, struct error *error)
{
    struct kiosk_options *options = &kiosk->options;
    const struct display_listener listener = { follow_display, kiosk_advance, note_failure, kiosk };
    if (options->display.backend == DISPLAY_HEADLESS)
        options->seat = (struct seat_options){ SEAT_DIRECT, NONE };
    kiosk->loop = loop_create();
    if (!kiosk->loop)
        return error_set(error, -EMFILE, "cannot make an event loop: %s", strerror(errno));
    kiosk_input_init(kiosk);
    const int status = kiosk_frames_init(kiosk, error);
    if (status)
        return status;
    kiosk->seat =
        seat_create(kiosk->loop, &options->seat, options->locked, follow_seat, kiosk, error);
    if (kiosk->seat)
        kiosk->display =
            display_create(kiosk->loop, kiosk->seat, &options->display, &listener, error);
    if (!kiosk->display)
        return -ENODEV;
    follow_display(kiosk);
    return 0;
}

struct kiosk *kiosk_create(const struct kiosk_options *options, struct error *error)
{
    struct kiosk *kiosk = calloc(1, sizeof *kiosk);
    if (!kiosk) {
        error_no_memory(error);
        return NULL;
    }
    kiosk->options = *options;
    kiosk->width = 1920;
    kiosk->height = 1080;
    kiosk->clock_origin = clock_seconds();
    if (start(kiosk, error)) {
        kiosk_destroy(kiosk);
        return NULL;
    }
    return kiosk;
}

void kiosk_destroy(struct kiosk *kiosk)
{
    if (!kiosk)
        return;
    painter_destroy(kiosk->painter);
    if (kiosk->painting)
        free(kiosk->job.capture.pixels);
    input_destroy(kiosk->input);
    display_destroy(kiosk->display);
    seat_destroy(kiosk->seat);
    loop_destroy(kiosk->loop);
    ARRAY_FINISH(&kiosk->events);
    free(kiosk);
}

void kiosk_guard_console(void)
{
    vt_guard();
}

void kiosk_rescue_console(void)
{
    vt_restore();
}

void kiosk_reclaim_console(struct kiosk *kiosk)
{
    if (seat_reclaim_console(kiosk->seat))
        display_reclaim(kiosk->display);
}

int kiosk_fd(const struct kiosk *kiosk)
{
    return loop_fd(kiosk->loop);
}

int kiosk_dispatch(struct kiosk *kiosk, struct error *error)
{
    kiosk->dispatching = true;
    loop_dispatch(kiosk->loop);
    kiosk_advance(kiosk);
    kiosk->dispatching = false;
    if (seat_is_lost(kiosk->seat))
        return error_set(error, -ENOTCONN, "the seat manager (seatd or logind) has gone");
    const int outcome = kiosk->outcome;
    if (outcome < 0)
        return error_set(error, outcome, "%s", kiosk->failure.message);
    kiosk->outcome = 0;
    return outcome;
}

struct loop *kiosk_loop(struct kiosk *kiosk)
{
    return kiosk->loop;
}

void kiosk_set_hooks(struct kiosk *kiosk, const struct kiosk_hooks *hooks)
{
    kiosk->hooks = hooks ? *hooks : (struct kiosk_hooks){ 0 };
    kiosk_request_frame(kiosk);
}

void kiosk_set_paused(struct kiosk *kiosk, bool paused)
{
    if (kiosk->paused == paused)
        return;
    kiosk->clock_origin = clock_seconds() - kiosk->clock_origin;
    kiosk->paused = paused;
    kiosk_redraw(kiosk);
}

void kiosk_set_blanked(struct kiosk *kiosk, bool blanked)
{
    kiosk->blanked = blanked;
    display_set_blanked(kiosk->display, blanked);
    if (!blanked) {
        kiosk_note_activity(kiosk);
        kiosk_request_frame(kiosk);
    }
}

void kiosk_set_paging(struct kiosk *kiosk, bool paging)
{
    kiosk->paging = paging;
}

void kiosk_fly_to(struct kiosk *kiosk, int32_t camera, double seconds)
{
    const size_t count = camera == NONE ? kiosk->viewport_count : MIN(kiosk->viewport_count, 1);
    const double now = clock_seconds();
    for (size_t i = 0; i < count; i++) {
        struct camera_rig *rig = &kiosk->rigs[i];
        *rig = RIG_AT_REST;
        rig->camera = camera;
        rig->turntable = kiosk_scene_time(kiosk) + (kiosk->paused ? 0 : seconds);
        rig_start_flight(rig, &kiosk->views[i], now, seconds);
    }
    steering_halt(&kiosk->steering);
    kiosk_redraw(kiosk);
}

struct kiosk_status kiosk_status(const struct kiosk *kiosk)
{
    static const char *const states[] = {
        [DISPLAY_ON] = "showing",         [DISPLAY_BLANKED] = "blanked",
        [DISPLAY_AWAY] = "away",          [DISPLAY_NO_DEVICE] = "waiting",
        [DISPLAY_NO_MONITOR] = "waiting", [DISPLAY_TAKEN] = "waiting",
    };
    static const struct display_info nothing;
    const struct display_info *screen = display_info(kiosk->display),
                              *info = screen ? screen : &nothing;
    const struct meter_reading reading = meter_read(&kiosk->meter, clock_seconds());
    struct kiosk_status status = {
        .state = states[display_state(kiosk->display)],
        .backend = screen ? display_backend_names[info->backend] : "",
        .device = info->device,
        .connector = info->connector,
        .width = kiosk->width,
        .height = kiosk->height,
        .hz = info->mode.hz,
        .rotation = info->rotation,
        .frames = display_frame_count(kiosk->display),
        .fps = reading.fps,
        .frame_ms = reading.mean_seconds * 1e3,
        .frame_ms_max = reading.max_seconds * 1e3,
        .quality = kiosk->job.quality,
        .paused = kiosk->paused,
        .blanked = kiosk->blanked,
        .locked = kiosk->options.locked,
        .walking = kiosk->walking,
        .last_input = kiosk_last_presence(kiosk),
        .pointer = { kiosk->pointer_position[0], kiosk->pointer_position[1] },
    };
    for (size_t i = 0; i < kiosk->viewport_count; i++)
        status.camera_moved |= kiosk->rigs[i].held;
    return status;
}
