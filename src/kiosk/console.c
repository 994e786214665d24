#include "kiosk/console.h"

#include <errno.h>

#include "base/log.h"

static int open_device(void *data, const char *path)
{
    return seat_open_device(((struct console *)data)->seat, path);
}

static void close_device(void *data, int fd)
{
    seat_close_device(((struct console *)data)->seat, fd);
}

static void pass_on_input(void *data, const struct input_event *event)
{
    const struct console *console = data;
    console->listener.input(console->listener.data, event);
}

/* With no keyboard of our own, the console's Ctrl+C and Alt+F2 are the only ways out. */
static void mute(void *data, bool keyboards_missed)
{
    const struct console *console = data;
    seat_mute_console(console->seat, console->options->locked || !keyboards_missed);
}

static void follow_seat(void *data, bool active)
{
    const struct console *console = data;
    console->listener.switched(console->listener.data, active);
    if (console->input)
        input_set_active(console->input, active);
}

int console_init(struct console *console, struct loop *loop, const struct kiosk_options *options,
                 const struct console_listener *listener, struct error *error)
{
    static const struct seat_options no_seat = { SEAT_DIRECT, NONE };
    const bool wanted = display_backend_can(options->display.backend, DISPLAY_TAKES_CONSOLE);
    *console = (struct console){ .state = wanted ? CONSOLE_UNTOUCHED : CONSOLE_UNWANTED,
                                 .options = options,
                                 .loop = loop,
                                 .listener = *listener };
    console->seat = seat_create(loop, wanted ? &options->seat : &no_seat, options->locked,
                                follow_seat, console, error);
    return console->seat ? 0 : -ENODEV;
}

void console_finish(struct console *console)
{
    input_destroy(console->input);
    seat_destroy(console->seat);
}

static void claim(struct console *console)
{
    const struct kiosk_options *options = console->options;
    console->state = CONSOLE_CLAIMED;
    const struct input_host host = { open_device, close_device, pass_on_input, mute, console };
    const struct input_options input_options = {
        .calibration = options->calibrated ? options->calibration : NULL,
        /* A muted console still hears Alt+SysRq, which can unmute it, kill us or reboot. */
        .grab_keyboards = !seat_claim_console(console->seat) || options->locked,
    };
    mute(console, true);
    if (options->no_input)
        return;
    struct error error;
    console->input = input_create(console->loop, &host, &input_options, &error);
    if (!console->input)
        log_warning("going on without input: %s", error.message);
}

void console_follow_display(struct console *console, const struct display *display, int32_t width,
                            int32_t height)
{
    const enum display_state state = display_state(display);
    /* With no device, the text console may be all that the machine has. */
    if (console->state == CONSOLE_UNTOUCHED && state != DISPLAY_NO_DEVICE) {
        console->state = CONSOLE_IN_FRONT;
        seat_come_forward(console->seat);
    }
    if (console->state == CONSOLE_IN_FRONT && state != DISPLAY_NO_DEVICE &&
        state != DISPLAY_TAKEN && state != DISPLAY_AWAY)
        claim(console);
    if (!console->input)
        return;
    const struct display_info *info = display_info(display);
    input_set_screen(console->input, width, height, info ? info->rotation : ROTATE_0);
    input_set_active(console->input, seat_is_active(console->seat));
}

void console_switch(struct console *console, int32_t vt)
{
    if (!console->options->locked)
        seat_switch(console->seat, vt);
}
