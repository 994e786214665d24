/* The screens that show one kiosk's picture, and their layout as they come, go and change. A screen
 * that is unplugged keeps its place, so the picture on the others stays as it is. */
#pragma once

#include "display/display.h"
#include "kiosk/screens/layout.h"
#include "kiosk/screens/status.h"

struct screen_set;

struct screen {
    struct screen_set *set;
    const struct screen_options *options;
    uint32_t number; /* among those of all kiosks, from 0 */
    struct display *display;
    int32_t seen_width, seen_height; /* upright, when it was last there; 0 if it never was */
    struct screen_place place;
    bool switched_off; /* by itself, whatever the others do */
};

struct screen_set {
    /* As a display's, but for any of them; the positions of its input are in the picture. */
    struct display_listener listener;
    struct layout_options options;
    struct canvas_place start; /* as for layout_arrange */
    struct screen items[MAX_SCREENS];
    size_t count;
    struct layout layout;
    bool blanked;
    size_t main;            /* the first that is there */
    uint64_t frames_offset; /* from its count of frames to the set's */
};

/* Opens those of `screens` that have this content, once the first three members are set in a
 * zeroed set. Finish the set whatever the result. */
int screen_set_init(struct screen_set *set, struct display_context *context,
                    const struct screen_options *screens, size_t count, uint32_t content,
                    struct error *error);
/* Nobody may still be drawing. A zeroed one can be finished. */
void screen_set_finish(struct screen_set *set);

/* The index of the screen with that name, or NONE. */
int32_t screen_set_find(const struct screen_set *set, const char *name);
/* Frames that have been shown, on whichever screen was the main one. */
uint64_t screen_set_frame_count(const struct screen_set *set);

/* As display_set_active, display_reclaim and display_set_blanked, for all of them. */
void screen_set_set_active(struct screen_set *set, bool active);
void screen_set_reclaim(struct screen_set *set);
void screen_set_set_blanked(struct screen_set *set, bool blanked);
/* Keeps one screen dark while the others are on, or lets it follow them again. */
void screen_switch_off(struct screen *screen, bool off);
struct screen_status screen_status(const struct screen *screen);
