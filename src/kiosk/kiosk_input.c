/* Where events go. Whatever steers the camera is gathered at once; what needs the scene waits in
 * order for the frame to end. */
#include "kiosk/kiosk_private.h"

#include "base/clock.h"
#include "base/log.h"

static const double POINTER_SECONDS = 3;
/* Whatever is held still for longer is a jammed key or a drop of water, not a visitor. */
static const double LONGEST_HOLD_SECONDS = 120;

static int open_device(void *data, const char *path)
{
    return seat_open_device(((struct kiosk *)data)->seat, path);
}

static void close_device(void *data, int fd)
{
    seat_close_device(((struct kiosk *)data)->seat, fd);
}

static void feed(void *data, const struct input_event *event)
{
    kiosk_feed_input(data, event);
}

/* With no keyboard of our own, the console's Ctrl+C and Alt+F2 are the only ways out. */
static void mute_console(void *data, bool keyboards_missed)
{
    const struct kiosk *kiosk = data;
    seat_mute_console(kiosk->seat, kiosk->options.locked || !keyboards_missed);
}

void kiosk_claim_console(struct kiosk *kiosk)
{
    const struct kiosk_options *options = &kiosk->options;
    kiosk->console_claimed = true;
    if (options->display.backend == DISPLAY_HEADLESS)
        return;
    const struct input_host host = { open_device, close_device, feed, mute_console, kiosk };
    const struct input_options input_options = {
        .calibration = options->calibrated ? options->calibration : NULL,
        /* A muted console still hears Alt+SysRq, which can unmute it, kill us or reboot. */
        .grab_keyboards = !seat_claim_console(kiosk->seat) || options->locked,
    };
    mute_console(kiosk, true);
    if (options->no_input)
        return;
    struct error error;
    kiosk->input = input_create(kiosk->loop, &host, &input_options, &error);
    if (!kiosk->input) {
        log_warning("going on without input: %s", error.message);
        return;
    }
    input_set_screen(kiosk->input, kiosk->width, kiosk->height, ROTATE_0);
    input_set_active(kiosk->input, seat_is_active(kiosk->seat));
}

double kiosk_last_presence(const struct kiosk *kiosk)
{
    const bool held = kiosk->gripped || steering_is_active(&kiosk->steering);
    return fmin(clock_seconds(), kiosk->last_input + (held ? LONGEST_HOLD_SECONDS : 0));
}

static void blank_if_idle(void *data)
{
    struct kiosk *kiosk = data;
    const double deadline = kiosk_last_presence(kiosk) + kiosk->options.blank_seconds;
    if (clock_seconds() < deadline)
        loop_timer_set(&kiosk->blank_timer, deadline);
    else
        kiosk_set_blanked(kiosk, true);
}

void kiosk_note_activity(struct kiosk *kiosk)
{
    kiosk->last_input = clock_seconds();
    if (kiosk->options.blank_seconds > 0 && !kiosk->blank_timer.armed)
        loop_timer_set(&kiosk->blank_timer, kiosk->last_input + kiosk->options.blank_seconds);
}

void kiosk_input_init(struct kiosk *kiosk)
{
    loop_timer_init(&kiosk->blank_timer, kiosk->loop, blank_if_idle, kiosk);
    loop_timer_init(&kiosk->pointer_timer, kiosk->loop, kiosk_redraw, kiosk);
    kiosk_note_activity(kiosk);
}

static void place_pointer(struct kiosk *kiosk, const struct input_event *event)
{
    const bool moved =
        event->x != kiosk->pointer_position[0] || event->y != kiosk->pointer_position[1];
    if (!moved)
        return;
    kiosk->pointer_position[0] = event->x;
    kiosk->pointer_position[1] = event->y;
    if (kiosk->pointer_timer.armed)
        kiosk_redraw(kiosk);
    loop_timer_cancel(&kiosk->pointer_timer); /* a finger puts it away */
    if (event->kind == INPUT_POINTER && !kiosk->options.hide_pointer) {
        loop_timer_set(&kiosk->pointer_timer, kiosk->last_input + POINTER_SECONDS);
        kiosk_redraw(kiosk);
    }
}

static void choose_viewport(struct kiosk *kiosk, double x, double y)
{
    x /= kiosk->width;
    y /= kiosk->height;
    for (size_t i = 0; i < kiosk->viewport_count; i++) {
        const struct viewport *viewport = &kiosk->viewports[i];
        if (x >= viewport->x && x < viewport->x + viewport->width && y >= viewport->y &&
            y < viewport->y + viewport->height)
            kiosk->steered_viewport = i;
    }
}

static void steer(struct kiosk *kiosk, const struct input_event *event)
{
    if (!kiosk->gripped && (event->kind == INPUT_GRAB || event->kind == INPUT_ZOOM))
        choose_viewport(kiosk, event->x, event->y);
    if (event->kind == INPUT_GRAB || event->kind == INPUT_RELEASE)
        kiosk->gripped = event->kind == INPUT_GRAB;
    if (!kiosk->viewport_count)
        return;
    const double height = kiosk->viewports[kiosk->steered_viewport].height * kiosk->height;
    steering_add(&kiosk->steering, event, height, kiosk->walking, kiosk->last_input);
    kiosk_redraw(kiosk);
}

static void postpone(struct kiosk *kiosk, const struct input_event *event)
{
    struct input_event *waiting = ARRAY_APPEND(&kiosk->events);
    if (waiting)
        *waiting = *event;
    kiosk_request_frame(kiosk);
}

/* A visitor cannot see what a dark screen's first touch would hit. */
static bool only_wakes(struct kiosk *kiosk, const struct input_event *event)
{
    if (event->kind == INPUT_KEY && !event->pressed)
        return false;
    if (event->kind == INPUT_RELEASE) {
        const bool was_waking = kiosk->waking;
        kiosk->waking = false;
        return was_waking;
    }
    if (!kiosk->blanked)
        return kiosk->waking && event->kind != INPUT_KEY;
    kiosk_set_blanked(kiosk, false);
    kiosk->waking = event->kind == INPUT_GRAB;
    return true;
}

void kiosk_feed_input(struct kiosk *kiosk, const struct input_event *event)
{
    kiosk_note_activity(kiosk);
    if (only_wakes(kiosk, event))
        return;
    if (event->kind == INPUT_POINTER || event->kind == INPUT_GRAB)
        place_pointer(kiosk, event);
    switch (event->kind) {
    case INPUT_POINTER:
        break;
    case INPUT_KEY:
        if (!kiosk_key_now(kiosk, event))
            postpone(kiosk, event);
        break;
    case INPUT_SWIPE:
    case INPUT_TAP:
    case INPUT_DOUBLE_TAP:
        if (event->kind != INPUT_SWIPE || kiosk->paging)
            postpone(kiosk, event);
        break;
    default:
        steer(kiosk, event);
    }
}

static void move_camera(struct kiosk *kiosk, double now)
{
    if (now > kiosk->last_input + LONGEST_HOLD_SECONDS)
        kiosk->steering = (struct steering){ 0 };
    const struct rig_motion motion = steering_take(&kiosk->steering, now);
    if (!kiosk->scene)
        return;
    const struct rig_context context = kiosk_rig_context(kiosk, kiosk->steered_viewport, now);
    rig_move(&kiosk->rigs[kiosk->steered_viewport], &context, &motion, kiosk->walking);
    if (motion.yaw != 0 || motion.pitch != 0 || motion.zoom != 0 || motion.slide[0] != 0 ||
        motion.slide[1] != 0)
        kiosk->last_motion = now;
}

void kiosk_apply_input(struct kiosk *kiosk, double now)
{
    if (steering_is_active(&kiosk->steering))
        move_camera(kiosk, now);
    for (size_t i = 0; i < kiosk->events.count; i++) {
        const struct input_event event = kiosk->events.items[i];
        if (kiosk->hooks.event && kiosk->hooks.event(kiosk->hooks.data, &event))
            continue;
        if (event.kind == INPUT_KEY)
            kiosk_key_later(kiosk, &event);
        else if (event.kind == INPUT_DOUBLE_TAP)
            kiosk_reset_view(kiosk);
    }
    kiosk->events.count = 0;
}
