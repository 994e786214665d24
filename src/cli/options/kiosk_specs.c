#include "cli/options/kiosk_specs.h"

#include <errno.h>
#include <linux/vt.h>

#include "cli/options/values.h"
#include "kiosk/kiosk.h"

static int parse_seat(void *field, const char *text, struct error *error)
{
    static const char *const names[] = {
        [SEAT_AUTO] = "auto", [SEAT_DIRECT] = "direct", [SEAT_LIBSEAT] = "libseat", NULL
    };
    const int choice = text_to_choice(text, names, error);
    if (choice >= 0)
        *(enum seat_kind *)field = (enum seat_kind)choice;
    return choice;
}

static int parse_vt(void *field, const char *text, struct error *error)
{
    uint32_t number = 0;
    const bool none = !strcmp(text, "none");
    if (!none && strcmp(text, "auto") != 0 &&
        text_to_integer(text, 1, MAX_NR_CONSOLES, &number, NULL))
        return error_set(error, -EINVAL, "expected auto, none or a number from 1 to %d, not '%s'",
                         MAX_NR_CONSOLES, text);
    *(int32_t *)field = none ? NONE : (int32_t)number;
    return 0;
}

#define FIELD(name) offsetof(struct kiosk_options, name)
const struct option_spec kiosk_specs[] = {
    { "wait", "SECONDS", "for another program to free the display (10)", parse_seconds,
      FIELD(display.patience_seconds) },
    { "vt", "NUMBER", "the virtual terminal: auto (default), none or 1-63", parse_vt,
      FIELD(seat.vt) },
    { "seat", "NAME", "auto (default), direct or libseat", parse_seat, FIELD(seat.kind) },
    { "blank", "SECONDS", "switch the screen off when idle this long", parse_seconds,
      FIELD(blank_seconds) },
    { "locked", NULL, "no quitting or VT switching", parse_switch, FIELD(locked) },
    { "no-input", NULL, "ignore keyboards, mice and touchscreens", parse_switch, FIELD(no_input) },
    { "hide-pointer", NULL, "never draw the mouse pointer", parse_switch, FIELD(hide_pointer) },
    { "keep-quality", NULL, "never trade quality for speed during motion", parse_switch,
      FIELD(keep_quality) },
    { "test-pattern", NULL, "number the screens, and show lines to set bezels by", parse_switch,
      FIELD(test_pattern) },
    { 0 },
};
