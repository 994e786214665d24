/* The machine's console and input devices. They are taken step by step as the display is, so that
 * a kiosk which cannot show anything leaves the user a way to find out why. All the kiosks of a
 * process share one. */
#pragma once

#include "display/display.h"
#include "input/input.h"
#include "kiosk/kiosk.h"
#include "kiosk/screens/screens.h"

enum console_state {
    CONSOLE_UNWANTED, /* the screen is not the console's */
    CONSOLE_UNTOUCHED,
    CONSOLE_IN_FRONT, /* switched to, which makes a desktop let go of the display */
    CONSOLE_CLAIMED,
};

struct console {
    enum console_state state;
    const struct kiosk_options *options;
    struct display_context displays;        /* with the loop and the seat */
    struct input_devices *input;            /* NULL until it is claimed, and with `no_input` */
    struct input_panel panels[MAX_SCREENS]; /* one for each of the options' screens */
    struct console_listener {
        seat_handler *switched;
        picture_input_handler *input; /* a picture's number is that of its content */
        void *data;
    } listener;
};

/* The options must list the screens, and outlive it. Finish it whatever the result. */
int console_init(struct console *console, struct loop *loop, const struct kiosk_options *options,
                 const struct console_listener *listener, struct error *error);
/* After the displays are destroyed. A zeroed one can be finished. */
void console_finish(struct console *console);

/* After each change of a kiosk's screens. */
void console_follow_screens(struct console *console, const struct screen_set *screens);
/* For Ctrl+Alt+Fn. */
void console_switch(struct console *console, int32_t vt);
