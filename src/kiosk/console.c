#include "kiosk/console.h"

#include <errno.h>

#include "base/log.h"

static int open_device(void *data, const char *path)
{
    return seat_open_device(((struct console *)data)->displays.seat, path);
}

static void close_device(void *data, int fd)
{
    seat_close_device(((struct console *)data)->displays.seat, fd);
}

static void pass_on_input(void *data, uint32_t picture, const struct input_event *event)
{
    const struct console *console = data;
    console->listener.input(console->listener.data, picture, event);
}

/* With no keyboard of our own, the console's Ctrl+C and Alt+F2 are the only ways out. */
static void mute(void *data, bool keyboards_missed)
{
    const struct console *console = data;
    seat_mute_console(console->displays.seat, console->options->locked || !keyboards_missed);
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
    const bool wanted =
        display_backend_can(options->screens->display.backend, DISPLAY_TAKES_CONSOLE);
    *console = (struct console){ .state = wanted ? CONSOLE_UNTOUCHED : CONSOLE_UNWANTED,
                                 .options = options,
                                 .displays.loop = loop,
                                 .listener = *listener };
    for (size_t i = 0; i < options->screen_count; i++) {
        const struct screen_options *screen = &options->screens[i];
        console->panels[i] = (struct input_panel){
            .devices = screen->touch,
            .connector = screen->display.connector,
            .calibration = screen->calibrated ? screen->calibration : NULL,
            .picture = screen->content,
        };
    }
    console->displays.seat = seat_create(loop, wanted ? &options->seat : &no_seat, options->locked,
                                         follow_seat, console, error);
    return console->displays.seat ? 0 : -ENODEV;
}

void console_finish(struct console *console)
{
    input_destroy(console->input);
    seat_destroy(console->displays.seat);
}

static void claim(struct console *console)
{
    const struct kiosk_options *options = console->options;
    console->state = CONSOLE_CLAIMED;
    const struct input_host host = { open_device, close_device, pass_on_input, mute, console };
    const struct input_options input_options = {
        .panels = console->panels,
        .panel_count = options->screen_count,
        /* A muted console still hears Alt+SysRq, which can unmute it, kill us or reboot. */
        .grab_keyboards = !seat_claim_console(console->displays.seat) || options->locked,
    };
    mute(console, true);
    if (options->no_input)
        return;
    struct error error;
    console->input = input_create(console->displays.loop, &host, &input_options, &error);
    if (!console->input)
        log_warning("going on without input: %s", error.message);
}

static void follow_display(struct console *console, enum display_state state)
{
    /* With no device, the text console may be all that the machine has. */
    if (console->state == CONSOLE_UNTOUCHED && state != DISPLAY_NO_DEVICE) {
        console->state = CONSOLE_IN_FRONT;
        seat_come_forward(console->displays.seat);
    }
    if (console->state == CONSOLE_IN_FRONT && state != DISPLAY_NO_DEVICE &&
        state != DISPLAY_TAKEN && state != DISPLAY_AWAY)
        claim(console);
}

static struct touch_surface find_surface(const struct screen *screen)
{
    const struct layout *layout = &screen->set->layout;
    const struct display_info *info = display_info(screen->display);
    struct screen_point from = { 0, 0 }, to = { screen->place.width, screen->place.height };
    layout_to_picture(layout, &screen->place, &from.x, &from.y);
    layout_to_picture(layout, &screen->place, &to.x, &to.y);
    return (struct touch_surface){ rect_width(layout->picture), rect_height(layout->picture), from,
                                   to, info ? info->rotation : ROTATE_0 };
}

void console_follow_screens(struct console *console, const struct screen_set *screens)
{
    for (const struct screen *screen = screens->items; screen < screens->items + screens->count;
         screen++) {
        console->panels[screen->number].surface = find_surface(screen);
        follow_display(console, display_state(screen->display));
    }
    if (console->input)
        input_set_active(console->input, seat_is_active(console->displays.seat));
}

void console_switch(struct console *console, int32_t vt)
{
    if (!console->options->locked)
        seat_switch(console->displays.seat, vt);
}
