/* For kiosk.c, which joins the parts and runs them, and kiosk_requests.c. */
#pragma once

#include "kiosk/console.h"
#include "kiosk/paint/scheduler.h"
#include "kiosk/paint/watchdog.h"
#include "kiosk/visitor/controls.h"

struct kiosk {
    struct kiosk_options options;
    struct kiosk_hooks hooks;
    struct mirror *mirror;
    struct loop *loop;
    struct scene_view view;
    struct controls controls;
    struct frame_scheduler frames;
    struct frame_watchdog watchdog;
    struct screen_set screens;
    struct kiosk *first; /* may be itself */
    uint32_t content;

    /* These count only in the first. */
    struct kiosk *kiosks[MAX_SCREENS]; /* by their content */
    struct screen_options only_screen;
    struct console console;
    int outcome; /* of kiosk_dispatch */
    struct error failure;
};
