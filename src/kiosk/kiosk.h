/* A scene on one screen or several, with a visitor at the controls.
 *
 * The kiosk runs on the thread that calls kiosk_dispatch, and every function here belongs to that
 * thread. Frames are posed and drawn on another, so a slow one delays nothing else:
 *
 *     loop:     event hooks -> update hook -.                           .-> flip -> event hooks ...
 *     painter:                              '-> pose -> overlay hook -> draw
 *
 * The scene may be read, changed or replaced only BETWEEN FRAMES: in the event and update hooks,
 * or from kiosk_settle until the next kiosk_dispatch. The kiosk never owns a scene.
 *
 * The PICTURE is what the screens show between them, upright. It is all of the CANVAS, unless it is
 * one part of a wall. Cameras, sprites, the pointer and the events that reach the hooks are all on
 * the canvas. */
#pragma once

#include "base/error.h"
#include "base/loop.h"
#include "display/options.h"
#include "input/event.h"
#include "kiosk/screens/options.h"
#include "kiosk/screens/status.h"
#include "render/renderer.h"

struct kiosk;
struct mirror;
struct scene_view;

/* Zeroed options are the defaults. The strings and the screens must outlive the kiosk. */
struct kiosk_options {
    struct display_options display; /* of the only screen, if none are listed */
    const struct screen_options *screens;
    size_t screen_count;
    struct layout_options layout; /* of those with the first content */
    struct canvas_place place;    /* of the first of them; it may be all there is */
    struct seat_options seat;
    struct renderer_options renderer;
    bool locked;   /* no quitting, no VT switching, no keys that change the look */
    bool no_input; /* opens no input device */
    bool hide_pointer;
    bool keep_quality; /* never step down during motion */
    bool test_pattern;
    double blank_seconds; /* without input, until the screen is switched off; 0: never */
};

/* A frame that is about to be drawn. */
struct kiosk_frame {
    const struct scene *scene; /* posed; may be NULL */
    const struct view *views;  /* one for each of its viewports */
    int32_t width, height;     /* of the canvas */
    double now;                /* when it will be seen, as the update hook was told */
};

/* Each may be NULL. No two of them ever run at the same time. */
struct kiosk_hooks {
    /* Between frames: a key press, a tap, a double tap or a swipe, in order. True keeps it from
     * the kiosk's own bindings. An update and a frame follow. */
    bool (*event)(void *data, const struct input_event *event);
    /* Between frames, just before each one, with the time on clock_seconds() at which it will be
     * seen. While there is no screen to draw on, it still answers kiosk_request_frame, up to 20
     * times a second. */
    void (*update)(void *data, double now);
    /* ON THE PAINTER'S THREAD. Gives sprites that stay valid until the next hook is called. */
    size_t (*overlay)(void *data, const struct kiosk_frame *frame, const struct sprite **sprites);
    /* Answers kiosk_request_capture with an upright XRGB8888 picture, or NULL for lack of memory.
     * The hook takes over `pixels`, to free(). */
    void (*captured)(void *data, const struct framebuffer *picture);
    void *data;
    /* Between frames, before the events: each grab, drag, pan, zoom and release. True keeps it from
     * the camera. */
    bool (*stroke)(void *data, const struct input_event *event);
    /* As `captured`, for kiosk_request_screen_capture. */
    void (*screen_captured)(void *data, const struct framebuffer *picture);
};

/* What it says of a screen is of the first that is there. */
struct kiosk_status {
    size_t screen_count;
    const char *state;                        /* "showing", "blanked", "away" or "waiting" */
    const char *backend, *device, *connector; /* empty when there is none */
    int32_t width, height;                    /* of the canvas, which is upright */
    struct rect picture;                      /* the part of it that is shown here */
    double hz;
    enum rotation rotation;
    uint64_t frames;                    /* shown since the start */
    double fps, frame_ms, frame_ms_max; /* over the last second or so; fps is 0 when still */
    enum render_quality quality;
    bool paused, blanked, locked, walking, shows_pattern;
    bool camera_moved; /* a visitor has taken it from where kiosk_fly_to or the scene put it */
    double last_input; /* on clock_seconds(); holding something down counts, for a while */
    double pointer[2]; /* or the last touch */
};

/* Fails if there is no display device, or no permission; a missing monitor is waited for. */
struct kiosk *kiosk_create(const struct kiosk_options *options, struct error *error);
/* Another, for the screens in the first's options that have this content. It shares the first's
 * loop, console and workers, is run by the first's kiosk_dispatch, and must be destroyed before it.
 */
struct kiosk *kiosk_create_beside(struct kiosk *first, uint32_t content, struct error *error);
/* Call kiosk_settle first if the hooks' data or the scene is to go before the kiosk does. */
void kiosk_destroy(struct kiosk *kiosk);
/* Forks a small process that gives the console back if this one is killed. Call it first of all. */
void kiosk_guard_console(void);
/* Gives the console its keyboard and text back. Safe in the handler of a fatal signal. */
void kiosk_rescue_console(void);
/* Takes the console and the screen again if another program has reset the terminal. */
void kiosk_reclaim_console(struct kiosk *kiosk);

enum { KIOSK_QUIT = 1 };

/* Readable whenever kiosk_dispatch has something to do. */
int kiosk_fd(const struct kiosk *kiosk);
/* Never waits. Gives 0, KIOSK_QUIT once the quit key was pressed, or a negative errno when the
 * display is lost for good. */
int kiosk_dispatch(struct kiosk *kiosk, struct error *error);
/* For more descriptors and timers. Their callbacks do NOT run between frames. */
struct loop *kiosk_loop(struct kiosk *kiosk);
/* Waits for the frame that is being drawn, if there is one. */
void kiosk_settle(struct kiosk *kiosk);
/* False if a frame has been stuck since the last call: no tile has been finished, and either no
 * thread has worked or this has gone on for minutes. */
bool kiosk_check_progress(struct kiosk *kiosk);

/* Between frames. Copies the hooks; NULL removes them. */
void kiosk_set_hooks(struct kiosk *kiosk, const struct kiosk_hooks *hooks);
/* Between frames. Each frame for the screen is then offered to it; NULL ends that. */
void kiosk_set_mirror(struct kiosk *kiosk, struct mirror *mirror);
/* Between frames. Shows a prepared scene, or only the overlay if it is NULL; the old one may be
 * destroyed at once. `keep_view` carries the time and the visitor's camera over, for a reload. */
void kiosk_set_scene(struct kiosk *kiosk, struct scene *scene, bool keep_view);
/* Between frames. What the last frame saw, one view for each viewport; NULL with no scene. */
const struct view *kiosk_views(const struct kiosk *kiosk);

/* Asks for one update and one frame. To animate, ask again from the update hook. */
void kiosk_request_frame(struct kiosk *kiosk);
/* Asks for the next frame in memory, at full quality and without the pointer. It needs no screen.
 */
void kiosk_request_capture(struct kiosk *kiosk);
/* The same for what one screen shows, at its own size. */
void kiosk_request_screen_capture(struct kiosk *kiosk, int32_t screen);

/* Screens are counted from 0 within their kiosk. NONE if it has none of that name. */
int32_t kiosk_find_screen(const struct kiosk *kiosk, const char *name);
struct screen_status kiosk_screen_status(const struct kiosk *kiosk, int32_t screen);
/* Takes a point from a screen's upright pixels to those of the picture. */
void kiosk_map_to_picture(const struct kiosk *kiosk, int32_t screen, double point[2]);
/* Keeps one of several screens dark, whatever wakes the others; or ends that. */
void kiosk_switch_screen_off(struct kiosk *kiosk, int32_t screen, bool off);
/* As display_resize. */
int kiosk_resize(struct kiosk *kiosk, int32_t screen, int32_t width, int32_t height);
/* Shows paint/test_pattern.h in place of the scene and the overlay. */
void kiosk_set_test_pattern(struct kiosk *kiosk, bool shown);

/* Eases the first viewport to a camera of the scene, or with NONE every viewport back to its own.
 * The camera's turntable then runs until a visitor takes hold. */
void kiosk_fly_to(struct kiosk *kiosk, int32_t camera, double seconds);
/* Stops and starts the scene's time and the turntable. */
void kiosk_set_paused(struct kiosk *kiosk, bool paused);
double kiosk_scene_time(const struct kiosk *kiosk);
/* Any input switches the screen on again. */
void kiosk_set_blanked(struct kiosk *kiosk, bool blanked);
/* With paging, Left and Right are keys for the event hook (with Shift they still orbit), and
 * swipes are reported. */
void kiosk_set_paging(struct kiosk *kiosk, bool paging);
/* With a keypad, all four arrows are keys for the event hook; with Shift they still steer. */
void kiosk_set_keypad(struct kiosk *kiosk, bool keypad);
/* Acts as if a device had sent the event, whose position is in the picture. */
void kiosk_feed_input(struct kiosk *kiosk, const struct input_event *event);

/* For a wall of boxes. The filter sees each event first, on the canvas, and with true it keeps it
 * from the kiosk. It may be NULL. */
typedef bool input_filter(void *data, const struct input_event *event);
void kiosk_set_input_filter(struct kiosk *kiosk, input_filter *filter, void *data);
struct scene_view *kiosk_scene_view(struct kiosk *kiosk);

/* The strings last until the next kiosk_dispatch. */
struct kiosk_status kiosk_status(const struct kiosk *kiosk);

struct kiosk_binding {
    const char *keys, *action;
};

/* The kiosk's own keys as they now apply, for a help screen. Returns how many it wrote. */
size_t kiosk_list_bindings(const struct kiosk *kiosk, struct kiosk_binding *bindings,
                           size_t capacity);
