#include "cli/options/kiosk_specs.h"

#include <errno.h>
#include <linux/vt.h>
#include <stdio.h>

#include "cli/options/values.h"
#include "kiosk/kiosk.h"

static int parse_backend(void *field, const char *text, struct error *error)
{
    const int choice = text_to_choice(text, display_backend_names, error);
    if (choice >= 0)
        *(enum display_backend *)field = (enum display_backend)choice;
    return choice;
}

static int parse_mode(void *field, const char *text, struct error *error)
{
    const size_t length = strcspn(text, "@");
    char size_text[32];
    snprintf(size_text, sizeof size_text, "%.*s", (int)length, text);
    struct picture_size size;
    double hz = 0;
    if (parse_size(&size, size_text, NULL) ||
        (text[length] && text_to_number(text + length + 1, 1, 1000, &hz, NULL)))
        return error_set(error, -EINVAL,
                         "expected a mode such as 1920x1080 or 1280x720@50, not '%s'", text);
    *(struct display_mode *)field = (struct display_mode){ size.width, size.height, hz };
    return 0;
}

static int parse_format(void *field, const char *text, struct error *error)
{
    static const char *const names[] = { "auto",   "xrgb8888", "xbgr8888", "rgb888",
                                         "bgr888", "rgb565",   "bgr565",   NULL };
    const struct pixel_format formats[] = {
        { 0 },
        PIXEL_FORMAT_XRGB8888,
        PIXEL_FORMAT_XBGR8888,
        PIXEL_FORMAT_RGB888,
        PIXEL_FORMAT_BGR888,
        PIXEL_FORMAT_RGB565,
        PIXEL_FORMAT_BGR565,
    };
    const int choice = text_to_choice(text, names, error);
    if (choice >= 0)
        *(struct pixel_format *)field = formats[choice];
    return choice;
}

static int parse_rotation(void *field, const char *text, struct error *error)
{
    static const char *const names[] = { "auto", "0", "90", "180", "270", NULL };
    struct display_options *options = field;
    const int choice = text_to_choice(text, names, error);
    options->rotation_given = choice > 0;
    options->rotation = choice > 0 ? (enum rotation)(choice - 1) : ROTATE_0;
    return choice;
}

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

static int parse_calibration(void *field, const char *text, struct error *error)
{
    static const char separators[] = " \t,";
    struct kiosk_options *options = field;
    const char *rest = text;
    size_t count = 0;
    for (; count < COUNT_OF(options->calibration); count++) {
        rest += strspn(rest, separators);
        const size_t length = strcspn(rest, separators);
        char word[32];
        double number;
        snprintf(word, sizeof word, "%.*s", (int)length, rest);
        if (text_to_number(word, -1000, 1000, &number, NULL))
            break;
        options->calibration[count] = (float)number;
        rest += length;
    }
    options->calibrated =
        count == COUNT_OF(options->calibration) && !rest[strspn(rest, separators)];
    return options->calibrated
               ? 0
               : error_set(error, -EINVAL, "expected six numbers such as '1 0 0 0 1 0', not '%s'",
                           text);
}

#define FIELD(name) offsetof(struct kiosk_options, name)
const struct option_spec kiosk_specs[] = {
    { "display", "NAME", "auto, kms, kms-legacy, fbdev, window or headless", parse_backend,
      FIELD(display.backend) },
    { "device", "PATH", "the card or framebuffer device", parse_text, FIELD(display.device) },
    { "connector", "NAME", "such as HDMI-A-1; see 'vitrine outputs'", parse_text,
      FIELD(display.connector) },
    { "mode", "WxH[@HZ]", "default: the monitor's preferred mode", parse_mode,
      FIELD(display.mode) },
    { "max-mode", "WxH[@HZ]", "avoid modes larger or faster than this", parse_mode,
      FIELD(display.max_mode) },
    { "pixel-format", "NAME", "such as xrgb8888 or rgb565", parse_format, FIELD(display.format) },
    { "rotate", "DEGREES", "auto (default), 0, 90, 180 or 270, clockwise", parse_rotation,
      FIELD(display) },
    { "wait", "SECONDS", "for another program to free the display (10)", parse_seconds,
      FIELD(display.patience_seconds) },
    { "vt", "NUMBER", "the virtual terminal: auto (default), none or 1-63", parse_vt,
      FIELD(seat.vt) },
    { "seat", "NAME", "auto (default), direct or libseat", parse_seat, FIELD(seat.kind) },
    { "blank", "SECONDS", "switch the screen off when idle this long", parse_seconds,
      FIELD(blank_seconds) },
    { "calibration", "MATRIX", "libinput's six numbers, for the touchscreen", parse_calibration,
      0 },
    { "locked", NULL, "no quitting or VT switching", parse_switch, FIELD(locked) },
    { "no-input", NULL, "ignore keyboards, mice and touchscreens", parse_switch, FIELD(no_input) },
    { "hide-pointer", NULL, "never draw the mouse pointer", parse_switch, FIELD(hide_pointer) },
    { "keep-quality", NULL, "never trade quality for speed during motion", parse_switch,
      FIELD(keep_quality) },
    { 0 },
};
