/* Answers a visitor's taps, and takes over when the visitor has gone. */
#pragma once

#include "kiosk/content/content.h"
#include "kiosk/control/control.h"
#include "kiosk/stage/choices.h"
#include "kiosk/stage/highlight.h"
#include "kiosk/stage/live.h"

struct guide {
    struct kiosk *kiosk;
    struct content *content;
    struct control *control; /* may be NULL */
    double idle_seconds;     /* for scenes that do not say */
    bool held;               /* paused over the socket, so that going idle does not resume */

    struct scene *scene;
    struct overlay *overlay;
    struct live live;
    struct visitor_choices choices;
    struct highlight_state highlight;
    int32_t hotspot, lit_node; /* NONE for none */

    /* Asked for over the socket, and done at the next update. */
    bool flies;
    int32_t camera, clip;
    double flight_seconds;

    struct loop_timer timer, warning_timer, live_timer;
    bool is_due, is_attended, was_opened_by_tap;
    uint64_t tap_ticket; /* of the last file that a tap asked for */
    double last_input;
    size_t tour_stop; /* the next one */
};

void guide_init(struct guide *guide, struct kiosk *kiosk);
void guide_finish(struct guide *guide);

/* At any time. A camera of NONE is home. */
void guide_request_view(struct guide *guide, int32_t camera, double seconds);
void guide_request_clip(struct guide *guide, int32_t clip);

/* Of the open one; NULL if there is none, or it has no name. */
const char *guide_hotspot_name(const struct guide *guide);

/* The rest belongs between frames. */
void guide_set_scene(struct guide *guide, const struct slide *slide, bool is_reload,
                     uint64_t ticket);
void guide_update(struct guide *guide, double now);
/* True if it was on something of the overlay's, or a tool took it. */
bool guide_tap(struct guide *guide, const struct input_event *event);
/* Each does what a tap on it would. */
void guide_press_item(struct guide *guide, int32_t index);
void guide_open_hotspot(struct guide *guide, int32_t hotspot);
/* Only opens its card, in place of any other; NONE for none. */
void guide_show_hotspot(struct guide *guide, int32_t hotspot);
/* Opens the next hotspot (1) or the previous (-1). False if there is none. */
bool guide_cycle_hotspots(struct guide *guide, int direction);
/* Makes a node glow, in place of any other; NONE for none. */
void guide_highlight(struct guide *guide, int32_t node);
/* Closes the open hotspot, and puts out the highlight. */
void guide_close(struct guide *guide);
/* The surface under a position on the picture. */
bool guide_pick(const struct guide *guide, double x, double y, struct scene_hit *hit);
/* Tells scripts of a tap. The item's name and the hit may be NULL. */
void guide_announce_tap(const struct guide *guide, const struct input_event *event,
                        const char *item, const struct scene_hit *hit);
/* The node, or else the nearest above it that has a name, or NONE. */
int32_t nearest_named_node(const struct scene *scene, int32_t node);
/* Writes the point under a position as a line for a scene file. False if nothing is there. */
bool guide_describe_point(const struct guide *guide, const double position[2], char *text,
                          size_t size);
