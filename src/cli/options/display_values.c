#include "cli/options/display_values.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/options/values.h"
#include "kiosk/screens/options.h"

int parse_backend(void *field, const char *text, struct error *error)
{
    const int choice = text_to_choice(text, display_backend_names, error);
    if (choice >= 0)
        *(enum display_backend *)field = (enum display_backend)choice;
    return choice;
}

int parse_mode(void *field, const char *text, struct error *error)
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

int parse_pixel_format(void *field, const char *text, struct error *error)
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

int parse_rotation(void *field, const char *text, struct error *error)
{
    static const char *const names[] = { "auto", "0", "90", "180", "270", NULL };
    struct display_options *options = field;
    const int choice = text_to_choice(text, names, error);
    options->rotation_given = choice > 0;
    options->rotation = choice > 0 ? (enum rotation)(choice - 1) : ROTATE_0;
    return choice;
}

int parse_calibration(void *field, const char *text, struct error *error)
{
    static const char separators[] = " \t,";
    struct screen_options *options = field;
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
