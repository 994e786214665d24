#include "cli/options/screen_specs.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <strings.h>

#include "cli/options/display_values.h"
#include "cli/options/drawing.h"
#include "cli/options/values.h"
#include "display/window/desktop.h"

enum { MAX_NAME_BYTES = 31, MAX_BEZEL = 4096 };

int32_t screen_list_current(const struct screen_list *list)
{
    return list->is_inside ? (int32_t)list->count - 1 : NONE;
}

void screen_list_rewind(struct screen_list *list)
{
    list->is_inside = false;
    list->replaces = true;
}

static struct screen_options *current(struct screen_list *list)
{
    return list->is_inside ? &list->items[list->count - 1] : &list->common;
}

static bool is_name(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || (text[length] && strchr("-_.", text[length])))
        length++;
    return !text[length] && length >= 1 && length <= MAX_NAME_BYTES;
}

static int start_screen(void *field, const char *name, struct error *error)
{
    struct screen_list *list = field;
    list->count = list->replaces ? 0 : list->count;
    list->replaces = false;
    if (!is_name(name))
        return error_set(
            error, -EINVAL,
            "expected a connector, or a name of up to %d letters, digits and -_., not '%s'",
            MAX_NAME_BYTES, name);
    if (list->count == MAX_SCREENS)
        return error_set(error, -EINVAL, "there can be at most %d", MAX_SCREENS);
    for (size_t i = 0; i < list->count; i++)
        if (!strcasecmp(list->items[i].name, name))
            return error_set(error, -EINVAL, "there is one named %s already", name);
    struct screen_options *screen = &list->items[list->count++];
    *screen = list->common;
    screen->name = name;
    screen->display.connector = screen->touch = NULL;
    screen->placed = false;
    list->is_inside = true;
    return 0;
}

/* Outside a screen, it also overrides those that the configuration file has named. */
static int set_inherited(struct screen_list *list, option_parser *parse, size_t offset,
                         const char *text, struct error *error)
{
    const int result = parse((char *)current(list) + offset, text, error);
    for (size_t i = 0; result >= 0 && !list->is_inside && i < list->count; i++)
        parse((char *)&list->items[i] + offset, text, error);
    return result;
}

static int parse_covered(void *field, const char *text, struct error *error)
{
    struct screen_options *screen = field;
    struct picture_size size = { 0 };
    const int result = parse_size(&size, text, error);
    screen->covered_width = size.width;
    screen->covered_height = size.height;
    return result;
}

#define INHERITED(name, parse, member)                                                           \
    static int name(void *list, const char *text, struct error *error)                           \
    {                                                                                            \
        return set_inherited(list, parse, offsetof(struct screen_options, member), text, error); \
    }

INHERITED(set_backend, parse_backend, display.backend)
INHERITED(set_device, parse_text, display.device)
INHERITED(set_mode, parse_mode, display.mode)
INHERITED(set_max_mode, parse_mode, display.max_mode)
INHERITED(set_format, parse_pixel_format, display.format)
INHERITED(set_rotation, parse_rotation, display)

static int set_calibration(void *list, const char *text, struct error *error)
{
    return set_inherited(list, parse_calibration, 0, text, error);
}

static int set_covered(void *list, const char *text, struct error *error)
{
    return set_inherited(list, parse_covered, 0, text, error);
}

static int set_connector(void *list, const char *text, struct error *error)
{
    return parse_text((void *)&current(list)->display.connector, text, error);
}

static int set_touch(void *list, const char *text, struct error *error)
{
    return parse_text((void *)&current(list)->touch, text, error);
}

static int set_origin(void *list, const char *text, struct error *error)
{
    struct screen_options *screen = current(list);
    struct picture_point point = { 0 };
    const int result = parse_point(&point, text, error);
    screen->placed = true;
    screen->x = point.x;
    screen->y = point.y;
    return result;
}

static int set_layout(void *field, const char *text, struct error *error)
{
    static const char *const names[] = { [LAYOUT_MIRROR] = "mirror", [LAYOUT_SPAN] = "span", NULL };
    struct screen_list *list = field;
    const int choice = text_to_choice(text, names, error);
    list->layout.kind = (enum layout_kind)MAX(choice, 0);
    list->layout_given = true;
    return choice;
}

static int parse_bezel(void *field, const char *text, struct error *error)
{
    struct layout_options *layout = field;
    struct picture_point both = { 0 };
    uint32_t one;
    if (!text_to_integer(text, 0, MAX_BEZEL, &one, NULL))
        both = (struct picture_point){ (int32_t)one, (int32_t)one };
    else if (parse_point(&both, text, NULL) || MAX(both.x, both.y) > MAX_BEZEL)
        return error_set(error, -EINVAL, "expected up to %d pixels, such as 40 or 40,56, not '%s'",
                         MAX_BEZEL, text);
    layout->bezel_x = both.x;
    layout->bezel_y = both.y;
    return 0;
}

#define FIELD(name) offsetof(struct screen_list, name)
const struct option_spec screen_specs[] = {
    { "screen", "NAME", "light one more; the next eleven options are its own", start_screen },
    { "display", "NAME", "auto, kms, kms-legacy, fbdev, window or headless", set_backend },
    { "device", "PATH", "the card or framebuffer device", set_device },
    { "connector", "NAME", "such as HDMI-A-1; see 'vitrine outputs'", set_connector },
    { "mode", "WxH[@HZ]", "default: the monitor's preferred mode", set_mode },
    { "max-mode", "WxH[@HZ]", "avoid modes larger or faster than this", set_max_mode },
    { "pixel-format", "NAME", "such as xrgb8888 or rgb565", set_format },
    { "rotate", "DEGREES", "auto (default), 0, 90, 180 or 270, clockwise", set_rotation },
    { "touch", "DEVICE", "the name or path of its touchscreen", set_touch },
    { "calibration", "MATRIX", "libinput's six numbers, for the touchscreen", set_calibration },
    { "origin", "X,Y", "where on the canvas it starts", set_origin },
    { "covers", "WxH", "how much of the canvas; default: its own size", set_covered },
    { "canvas", "WxH", "show a part of a picture of this size", parse_canvas, FIELD(canvas) },
    { "layout", "NAME", "of several screens: mirror (default) or span", set_layout },
    { "columns", "N", "screens in each row of a span; default: all", parse_count,
      FIELD(layout.columns) },
    { "bezel", "X[,Y]", "pixels that are hidden between those of a span", parse_bezel,
      FIELD(layout) },
    { 0 },
};

/* As in HDMI-A-1 and eDP-1. */
static bool looks_like_connector(const char *name)
{
    const char *number = strrchr(name, '-');
    return number && number[1] && !number[1 + strspn(number + 1, "0123456789")];
}

static bool is_same(const char *a, const char *b)
{
    return a && b ? !strcasecmp(a, b) : a == b;
}

/* A screen that took whichever monitor is free would take another's while that is unplugged. */
static int check_port(const struct screen_list *list, const struct screen_options *screen,
                      struct error *error)
{
    const struct display_options *display = &screen->display;
    const bool is_real = display_backend_can(display->backend, DISPLAY_TAKES_CONSOLE);
    if (display->backend == DISPLAY_WINDOW)
        return error_set(error, -EINVAL, "a window cannot be one of several screens");
    if (is_real != display_backend_can(list->items->display.backend, DISPLAY_TAKES_CONSOLE))
        return error_set(error, -EINVAL, "either all screens are headless, or none");
    if (is_real && !display->connector && !display->device)
        return error_set(error, -EINVAL,
                         "screen %s needs a connector or a device; see 'vitrine outputs'",
                         screen->name);
    for (const struct screen_options *other = list->items; is_real && other < screen; other++)
        if (is_same(other->display.device, display->device) &&
            (!other->display.connector || !display->connector ||
             is_same(other->display.connector, display->connector)))
            return error_set(error, -EINVAL, "screens %s and %s each need a connector of their own",
                             other->name, screen->name);
    return 0;
}

static int check_origin(const struct screen_list *list, const struct screen_options *screen,
                        bool has_files, struct error *error)
{
    const struct canvas_place place = { list->canvas.width, list->canvas.height, screen->x,
                                        screen->y };
    if (screen->placed && has_files)
        return error_set(error, -EINVAL, "screen %s has files of its own, so it takes no origin",
                         screen->name);
    return screen->placed && place.width ? canvas_check(&place, error) : 0;
}

/* The screens that share the common files come first, if there are any. */
static void number_contents(struct screen_list *list, const bool *has_files)
{
    uint32_t next = memchr(has_files, false, list->count) ? 1 : 0;
    for (size_t i = 0; i < list->count; i++)
        list->items[i].content = has_files[i] ? next++ : 0;
}

static int settle_named(struct screen_list *list, const bool *has_files, struct error *error)
{
    if (list->common.display.connector || list->common.touch)
        return error_set(error, -EINVAL, "%s must follow the screen that it is for",
                         list->common.touch ? "touch" : "connector");
    number_contents(list, has_files);
    int result = 0;
    for (size_t i = 0; !result && i < list->count; i++) {
        struct screen_options *screen = &list->items[i];
        if (!screen->display.connector && screen->display.backend != DISPLAY_FBDEV &&
            looks_like_connector(screen->name))
            screen->display.connector = screen->name;
        result = (list->count > 1 ? check_port(list, screen, error) : 0)
                     ?: check_origin(list, screen, has_files[i], error);
    }
    return result;
}

int screen_list_settle(struct screen_list *list, const bool has_files[MAX_SCREENS],
                       struct kiosk_options *kiosk, struct error *error)
{
    struct layout_options *layout = &list->layout;
    if (!list->layout_given && (layout->columns || layout->bezel_x || layout->bezel_y))
        layout->kind = LAYOUT_SPAN;
    kiosk->layout = *layout;
    kiosk->place = (struct canvas_place){ list->canvas.width, list->canvas.height, list->common.x,
                                          list->common.y };
    const int result = canvas_check(&kiosk->place, error)
                           ?: list->count ? settle_named(list, has_files, error)
                                          : 0;
    if (list->count == 0)
        list->items[list->count++] = list->common;
    if (list->count == 1)
        desktop_choose_backend(&list->items->display, &kiosk->seat);
    for (size_t i = 0; i < list->count; i++)
        list->items[i].display.patience_seconds = kiosk->display.patience_seconds;
    kiosk->display = list->items->display;
    kiosk->screens = list->items;
    kiosk->screen_count = list->count;
    return result;
}
