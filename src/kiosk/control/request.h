/* One line of the control protocol, read and checked. docs/control.md describes the protocol. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "input/event.h"
#include "scene/exhibit.h"
#include "scene/scene.h"

enum { REQUEST_MAX_VALUES = 256, REQUEST_MAX_FIELDS = 4 };

enum request_kind {
    REQUEST_STATUS,
    REQUEST_LOAD,
    REQUEST_RELOAD,
    REQUEST_NEXT,
    REQUEST_PREVIOUS,
    REQUEST_SET,
    REQUEST_RESET,
    REQUEST_VIEW,
    REQUEST_PLAY,
    REQUEST_PAUSE,
    REQUEST_BLANK,
    REQUEST_SCREENSHOT,
    REQUEST_EVENTS,
    REQUEST_LIST,
    REQUEST_POINT,
    REQUEST_CAMERA,
    REQUEST_HIGHLIGHT,
    REQUEST_RESIZE,
    REQUEST_PATTERN,
    REQUEST_TAP,
    REQUEST_DRAG,
    REQUEST_KEY,
    REQUEST_HOTSPOT,
};

enum request_list { LIST_PLAYLIST, LIST_PARTS, LIST_CAMERAS, LIST_HOTSPOTS, LIST_WARNINGS };

struct assignment {
    const char *key;
    char *text; /* the value, as it would be written after "=" */
    bool needs_reload;
    struct setting setting; /* unless it does */
};

struct control_request {
    json_t *json;
    json_t *id; /* may be NULL; it is set even if the rest is wrong */
    enum request_kind kind;
    const char *screen; /* the name of the one that it is for, or NULL */
    char *file;
    int32_t index; /* of the camera, the clip, the hotspot or the request_list; or NONE */
    double ease;   /* seconds; negative if left out */
    double numbers[REQUEST_MAX_FIELDS]; /* in the order of its fields; NONE for one that was left
                                           out */
    bool on;
    struct input_event key;
    ARRAY(struct assignment) values;
};

/* Names are looked up in `scene`. If that is NULL, a request that needs one gives -EAGAIN. Finish
 * the request whatever the result. */
int request_init(struct control_request *request, const char *line, size_t length,
                 const struct scene *scene, struct error *error);
void request_finish(struct control_request *request);

/* Whether a request leaves the show as it is. */
bool request_only_looks(enum request_kind kind);
/* Whether it is carried out through kiosk_feed_input. */
static inline bool request_feeds_input(enum request_kind kind)
{
    return kind == REQUEST_TAP || kind == REQUEST_DRAG || kind == REQUEST_KEY;
}

/* Turns each \xNN into the byte that it stands for. False if no path is left. */
bool request_unescape_path(char *path);
