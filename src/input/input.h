/* Every keyboard, mouse, touchpad, touchscreen and tablet of the seat, as they come and go. */
#pragma once

#include "base/error.h"
#include "base/loop.h"
#include "input/panel.h"

struct input_devices;

typedef void picture_input_handler(void *data, uint32_t picture, const struct input_event *event);

struct input_host {
    /* Gives a non-blocking descriptor or a negative errno. */
    int (*open)(void *data, const char *path);
    void (*close)(void *data, int fd);
    picture_input_handler *event;
    /* Says, whenever devices change, whether the only keyboards may be out of our reach. */
    void (*keyboards_missed)(void *data, bool missed);
    void *data;
};

struct input_options {
    const struct input_panel *panels; /* at least one; they must outlive the input */
    size_t panel_count;
    bool grab_keyboards; /* keeps their keys from everyone else */
};

/* No device is opened until it is made active. */
struct input_devices *input_create(struct loop *loop, const struct input_host *host,
                                   const struct input_options *options, struct error *error);
void input_destroy(struct input_devices *input);

/* Opens or closes all devices. Whatever is held down is released. */
void input_set_active(struct input_devices *input, bool active);
