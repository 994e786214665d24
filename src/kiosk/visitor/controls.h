/* Where a visitor's events go. Whatever steers the camera is gathered at once; what needs the scene
 * waits in order for the frame to end. */
#pragma once

#include "kiosk/visitor/keys.h"
#include "kiosk/visitor/pointer.h"
#include "kiosk/visitor/presence.h"

struct controls_listener {
    loop_callback *redraw; /* the picture has changed */
    loop_callback *update; /* there are events for controls_apply */
    presence_handler *blank;
    void (*switch_console)(void *data, int32_t vt);
    /* From controls_apply. True keeps the event from the keys' own bindings. */
    bool (*event)(void *data, const struct input_event *event);
    loop_callback *quit;
    /* From controls_apply, as the kiosk's hook. */
    bool (*stroke)(void *data, const struct input_event *event);
    void *data;
};

struct controls {
    struct controls_listener listener;
    struct scene_view *view;
    struct key_mode mode;
    struct presence presence;
    struct pointer pointer;
    bool offers_strokes;
    input_filter *filter; /* may be NULL */
    void *filter_data;
    ARRAY(struct input_event) waiting;
    ARRAY(struct input_event) strokes; /* that have steered, unless the listener objects */
    char *dropped;                     /* a file that waits likewise, or NULL */
};

void controls_init(struct controls *controls, struct loop *loop, struct scene_view *view,
                   const struct kiosk_options *options, const struct controls_listener *listener);
/* A zeroed one can be finished. */
void controls_finish(struct controls *controls);

void controls_feed(struct controls *controls, const struct input_event *event);
/* Between frames: moves the camera for the frame at `time`, and delivers the events that have
 * waited. True if the camera has moved. */
bool controls_apply(struct controls *controls, double time);
