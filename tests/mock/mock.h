/* A machine for the display code to run on. Linked ahead of the real things, it replaces libdrm,
 * display/devices.c and the clock. It refuses what a kernel would, and fails the test for what a
 * kernel would let pass but a viewer would see: a buffer that is scanned out is read-only, and
 * the picture is updated only where the damage says. */
#pragma once

#include <linux/fb.h>
#include <stdatomic.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "base/loop.h"
#include "base/pixels.h"

enum { MOCK_CARDS = 2, MOCK_PORTS = 2, MOCK_MAX_MODES = 6, MOCK_SCREEN_BYTES = 1 << 18 };

struct mock_port {
    drmModeConnection connection;
    drmModeModeInfo modes[MOCK_MAX_MODES]; /* up to the first that is zeroed */
    bool non_desktop;
    bool unplugs_asleep;     /* the monitor holds hotplug low for as long as it has no signal */
    const char *orientation; /* NULL: the property is absent */
    uint32_t probes;         /* times that the monitor was asked */
};

/* What the monitor shows. */
struct mock_screen {
    bool has_signal, lit;
    uint32_t port; /* 0 is HDMI-A-1, 1 is Composite-1 */
    drmModeModeInfo mode;
    uint32_t pixel_bytes;
    uint8_t pixels[MOCK_SCREEN_BYTES]; /* packed rows */
};

struct mock_card {
    bool present, denied, render_only;
    bool taken; /* another program is master */
    const char *driver;
    struct mock_port ports[MOCK_PORTS];
    uint32_t formats[4];
    uint64_t preferred_depth;

    bool no_atomic, no_flips, no_vblank;
    bool stuck_atomic_flips, stuck_legacy_flips; /* accepted, and never completed */
    bool dead_vblank;                            /* nor is any other commit that leaves a CRTC on */
    bool ignores_power_off;      /* it goes on scanning out, as simpledrm and hyperv_drm do */
    uint32_t busy_flips;         /* the next so many get EBUSY */
    uint32_t refused_width;      /* modes of this width fail every commit */
    uint32_t late_refused_width; /* and these pass the trial, but no more */
    size_t memory_limit;         /* for all buffers together; 0: none */

    bool link_bad,
        has_leftovers; /* a cursor, an overlay, gamma, HDR, VRR and a turned, faded plane */
    bool is_master, shows_console;
    uint32_t modesets, flips, buffers, damaged_pixels;
    bool stuck[MOCK_PORTS]; /* a CRTC's last commit has not completed */
    struct mock_screen screens[MOCK_PORTS];
    struct mock_screen *screen; /* the one that was last given a client's buffer */
};

struct mock_framebuffer {
    bool present, belongs_to_card, refuses_to_pan, blanked;
    struct fb_fix_screeninfo fixed;
    struct fb_var_screeninfo variable;
    uint32_t pans;
    uint8_t memory[MOCK_SCREEN_BYTES];
};

struct mock {
    struct mock_card cards[MOCK_CARDS];  /* /dev/dri/card0 and card1 */
    struct mock_framebuffer framebuffer; /* /dev/fb0 */
    _Atomic double now;

    /* Calls that can fail count from 1. Those from the first to the last fail with `fail_errno`. */
    uint32_t calls, fail_first, fail_last;
    int fail_errno;
    int held; /* descriptors, mappings, monitors and libdrm's results not yet given back */
    uint32_t wakeups;
    double blocked_seconds; /* that calls have slept in the kernel, other than in a device_job */
    char log[1 << 14];      /* the messages so far, while there is room */
};

extern struct mock mock;

/* Starts afresh: card0 has a monitor on HDMI-A-1 with 94x40 (preferred), 120x60 and 64x32. */
void mock_reset(void);
/* Fails the test if anything is still held. */
void mock_finish(void);
drmModeModeInfo mock_mode(uint16_t width, uint16_t height, uint32_t hz, uint32_t type);
/* As the kernel probes a port: video=WxH, if `width` is not 0, marks the first mode of its size or
 * adds one; then the preferred comes first, and the rest from large to small and fast to slow. */
void mock_probe(struct mock_port *port, uint16_t width, uint16_t height);
/* Makes /dev/fb0, with padded rows. */
void mock_add_framebuffer(uint32_t width, uint32_t height, struct pixel_format format,
                          uint32_t pages);

/* The kernel's console takes the screen, whoever is master, as it does on a return to text mode. */
void mock_show_console(struct mock_card *card);
void mock_send_hotplug(void);
void mock_plug(struct mock_card *card, uint32_t port, bool plugged);
/* Descriptors that are open stay dead even if the card is made present again. */
void mock_remove(struct mock_card *card);

/* Lets time pass, calling `dispatch` whenever `fd` is readable. */
void mock_run(double seconds, int fd, loop_callback *dispatch, void *data);
