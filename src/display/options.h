/* Which screen to use, and how. Zeroed options choose everything automatically. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/pixels.h"

enum display_backend {
    DISPLAY_AUTO, /* the next three, in their order */
    DISPLAY_KMS,
    DISPLAY_KMS_LEGACY,
    DISPLAY_FBDEV,
    DISPLAY_HEADLESS,
    DISPLAY_WINDOW,
    DISPLAY_BACKEND_COUNT
};

/* "auto", "kms", "kms-legacy", "fbdev", "headless" and "window", then NULL. */
extern const char *const display_backend_names[DISPLAY_BACKEND_COUNT + 1];

enum display_capability {
    /* It shows on the machine's own console, and so takes the seat, a VT and the seat's input
     * devices. Any other output brings its own input, if it has any. */
    DISPLAY_TAKES_CONSOLE = 1 << 0,
    DISPLAY_HOTPLUGS = 1 << 1, /* udev tells when it comes and goes */
    DISPLAY_RESIZES = 1 << 2,
    DISPLAY_DRAWS_POINTER = 1 << 3,
};

/* What every output of a back end can do. It may be asked before one is open. */
bool display_backend_can(enum display_backend backend, enum display_capability capability);

struct display_mode {
    int32_t width, height; /* 0: any */
    double hz;             /* 0: any */
};

/* The strings must outlive the display. */
struct display_options {
    enum display_backend backend;
    const char *device, *connector;
    struct display_mode mode;
    struct display_mode max_mode; /* larger or faster modes are a last resort */
    struct pixel_format format;
    bool rotation_given; /* otherwise the panel's orientation decides */
    enum rotation rotation;
    double patience_seconds; /* how long another program may hold the display at the start */
    bool awaits_device;      /* having none at the start is no failure */
    /* It is one of several. Its faults then end nothing while another is lit, and a monitor that
     * comes or goes elsewhere does not make it set its mode again. */
    bool has_company;
};

enum seat_kind { SEAT_AUTO, SEAT_DIRECT, SEAT_LIBSEAT };

struct seat_options {
    enum seat_kind kind;
    int32_t vt; /* 0: the process's own terminal, or else the active one; NONE: leave them alone */
};
