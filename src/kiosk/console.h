/* The machine's console and input devices. They are taken step by step as the display is, so that
 * a kiosk which cannot show anything leaves the user a way to find out why. */
#pragma once

#include "display/display.h"
#include "input/input.h"
#include "kiosk/kiosk.h"

enum console_state {
    CONSOLE_UNWANTED, /* the screen is not the console's */
    CONSOLE_UNTOUCHED,
    CONSOLE_IN_FRONT, /* switched to, which makes a desktop let go of the display */
    CONSOLE_CLAIMED,
};

struct console {
    enum console_state state;
    const struct kiosk_options *options;
    struct loop *loop;
    struct seat *seat;
    struct input_devices *input; /* NULL until it is claimed, and with `no_input` */
    struct console_listener {
        seat_handler *switched;
        input_handler *input;
        void *data;
    } listener;
};

/* The options must outlive it. Finish it whatever the result. */
int console_init(struct console *console, struct loop *loop, const struct kiosk_options *options,
                 const struct console_listener *listener, struct error *error);
/* After the display is destroyed. A zeroed one can be finished. */
void console_finish(struct console *console);

/* After each change of the display. The size is the upright picture's. */
void console_follow_display(struct console *console, const struct display *display, int32_t width,
                            int32_t height);
/* For Ctrl+Alt+Fn. */
void console_switch(struct console *console, int32_t vt);
