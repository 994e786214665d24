/* Every keyboard, mouse, touchpad, touchscreen and tablet of the seat, as they come and go. */
#pragma once

#include "base/error.h"
#include "base/loop.h"
#include "base/pixels.h"
#include "input/event.h"

struct input_devices;

struct input_host {
    /* Gives a non-blocking descriptor or a negative errno. */
    int (*open)(void *data, const char *path);
    void (*close)(void *data, int fd);
    input_handler *event;
    /* Says, whenever devices change, whether the only keyboards may be out of our reach. */
    void (*keyboards_missed)(void *data, bool missed);
    void *data;
};

struct input_options {
    const float *calibration; /* six numbers that replace udev's, or NULL; must outlive the input */
    bool grab_keyboards;      /* keeps their keys from everyone else */
};

/* No device is opened until it is made active. */
struct input_devices *input_create(struct loop *loop, const struct input_host *host,
                                   const struct input_options *options, struct error *error);
void input_destroy(struct input_devices *input);

/* The size is the upright picture's. */
void input_set_screen(struct input_devices *input, int32_t width, int32_t height,
                      enum rotation rotation);
/* Opens or closes all devices. Whatever is held down is released. */
void input_set_active(struct input_devices *input, bool active);
