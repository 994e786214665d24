#include "input/input.h"

#include <assert.h>
#include <errno.h>
#include <libinput.h>
#include <libudev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "input/evdev.h"

/* Each picture has gestures of its own, so that visitors at two screens never make a pinch. */
struct picture_input {
    struct input_devices *input;
    struct translator translator;
};

struct input_devices {
    struct input_host host;
    struct input_options options;
    struct libinput *libinput;
    struct loop_watch watch;
    bool has_seat, active;
    uint32_t devices, keyboards, denials;
    bool devices_changed;
    struct picture_input pictures[]; /* as many as there are panels */
};

static int open_device(const char *path, int flags, void *data)
{
    (void)flags;
    struct input_devices *input = data;
    const int fd = input->host.open(input->host.data, path);
    input->devices_changed = true;
    if ((fd == -EACCES || fd == -EPERM) && !input->denials++)
        log_warning("%s: permission denied; for keys and touch, add this user to the group input",
                    path);
    if (fd >= 0 && input->options.grab_keyboards)
        evdev_grab_keyboard(fd);
    return fd;
}

static void close_device(int fd, void *data)
{
    const struct input_devices *input = data;
    input->host.close(input->host.data, fd);
}

PRINTF_LIKE(3, 0)
static void pass_on_log(struct libinput *libinput, enum libinput_log_priority priority,
                        const char *format, va_list arguments)
{
    (void)libinput;
    (void)priority;
    char message[512];
    vsnprintf(message, sizeof message, format, arguments);
    log_info("libinput: %.*s", (int)strcspn(message, "\n"), message);
}

static void pass_on_event(void *data, const struct input_event *event)
{
    const struct picture_input *picture = data;
    const struct input_devices *input = picture->input;
    input->host.event(input->host.data, (uint32_t)(picture - input->pictures), event);
}

static const struct input_panel *panel_of(struct libinput_device *device)
{
    return libinput_device_get_user_data(device);
}

static void translate(struct input_devices *input, struct libinput_event *event)
{
    const struct input_panel *panel = panel_of(libinput_event_get_device(event));
    if (panel && panel->surface.width) /* otherwise its screen has yet to be opened */
        translator_read(&input->pictures[panel->picture].translator, &panel->surface, event);
}

static void note_device(struct input_devices *input, struct libinput_device *device, bool added)
{
    log_debug("input device %s: %s", added ? "added" : "removed", libinput_device_get_name(device));
    if (added)
        libinput_device_set_user_data(
            device, (void *)match_panel(input->options.panels, input->options.panel_count, device));
    const struct input_panel *panel = panel_of(device);
    input->devices_changed = true;
    input->devices += added ? 1 : -1;
    if (libinput_device_keyboard_has_key(device, KEY_Q) > 0)
        input->keyboards += added ? 1 : -1;
    if (!added) {
        /* libinput releases its keys and buttons, but not every version lifts its fingers. */
        if (panel && libinput_device_has_capability(device, LIBINPUT_DEVICE_CAP_TOUCH))
            translator_cancel(&input->pictures[panel->picture].translator);
        return;
    }
    if (libinput_device_config_tap_get_finger_count(device))
        libinput_device_config_tap_set_enabled(device, LIBINPUT_CONFIG_TAP_ENABLED);
    if (panel->calibration && libinput_device_config_calibration_has_matrix(device))
        libinput_device_config_calibration_set_matrix(device, panel->calibration);
}

static void read_events(void *data)
{
    struct input_devices *input = data;
    libinput_dispatch(input->libinput);
    for (struct libinput_event *event; (event = libinput_get_event(input->libinput));) {
        const enum libinput_event_type type = libinput_event_get_type(event);
        if (type == LIBINPUT_EVENT_DEVICE_ADDED || type == LIBINPUT_EVENT_DEVICE_REMOVED)
            note_device(input, libinput_event_get_device(event),
                        type == LIBINPUT_EVENT_DEVICE_ADDED);
        else
            translate(input, event);
        libinput_event_destroy(event);
    }
    /* Where udev is not running libinput finds nothing, though the console has its keyboard. */
    if (input->devices_changed && input->active)
        input->host.keyboards_missed(input->host.data,
                                     !input->keyboards && (input->denials || !input->devices));
    input->devices_changed = false;
}

struct input_devices *input_create(struct loop *loop, const struct input_host *host,
                                   const struct input_options *options, struct error *error)
{
    static const struct libinput_interface interface = { open_device, close_device };
    assert(options->panel_count > 0);
    struct input_devices *input =
        calloc(1, sizeof *input + options->panel_count * sizeof *input->pictures);
    if (!input) {
        error_no_memory(error);
        return NULL;
    }
    input->host = *host;
    input->options = *options;
    for (size_t i = 0; i < options->panel_count; i++)
        input->pictures[i] = (struct picture_input){
            input, { .gestures = { .handler = pass_on_event, .data = &input->pictures[i] } }
        };

    struct udev *udev = udev_new();
    input->libinput = udev ? libinput_udev_create_context(&interface, input, udev) : NULL;
    udev_unref(udev);
    if (!input->libinput || loop_watch_init(&input->watch, loop, libinput_get_fd(input->libinput),
                                            read_events, input)) {
        error_set(error, -EIO, "cannot start libinput");
        input_destroy(input);
        return NULL;
    }
    libinput_log_set_handler(input->libinput, pass_on_log);
    return input;
}

void input_destroy(struct input_devices *input)
{
    if (!input)
        return;
    loop_watch_finish(&input->watch);
    libinput_unref(input->libinput);
    free(input);
}

static int open_devices(struct input_devices *input)
{
    input->denials = 0;
    if (input->has_seat)
        return libinput_resume(input->libinput);
    const char *seat = getenv("XDG_SEAT");
    input->has_seat = true;
    return libinput_udev_assign_seat(input->libinput, seat && *seat ? seat : "seat0");
}

void input_set_active(struct input_devices *input, bool active)
{
    if (input->active == active)
        return;
    input->active = active;
    input->devices_changed = true;
    if (!active) {
        for (size_t i = 0; i < input->options.panel_count; i++)
            translator_cancel(&input->pictures[i].translator);
        libinput_suspend(input->libinput);
    } else if (open_devices(input)) {
        log_warning("cannot ask udev for input devices");
        input->denials++;
    }
    read_events(input);
}
