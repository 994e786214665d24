/* A scene fullscreen on a Linux console, with the mouse, touch and keys of the vitrine program.
 * See vitrine.h for the rules that hold throughout.
 *
 *     create -> set_* -> open -> show -> poll the descriptor and dispatch, again and again
 *
 * Frames are drawn on other threads, and only while something changes. A call that changes the
 * scene asks for a frame, and first waits for the one that is being drawn. Inside a handler no
 * frame is, so that is the place to animate from.
 *
 * While it holds a virtual terminal, the library handles SIGRTMIN+4 and SIGRTMIN+5. It touches no
 * other signal. A process has one such display at a time. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vitrine_display;
struct vitrine_scene;

struct vitrine_display *vitrine_display_create(void);
/* Gives the screen and the keyboard back. Not from inside a handler. */
void vitrine_display_destroy(struct vitrine_display *display);

/* Choices, as the program's options of the same names. Each gives -EBUSY once it is open. */

/* "auto" (at first), "kms", "kms-legacy", "fbdev", "window" or "headless", as for --display. */
int vitrine_display_set_backend(struct vitrine_display *display, const char *name);
/* Such as "/dev/dri/card1" and "HDMI-A-1". NULL, as at first, means any. */
int vitrine_display_set_device(struct vitrine_display *display, const char *path);
int vitrine_display_set_connector(struct vitrine_display *display, const char *name);
/* A rate of 0 means any. At first the monitor's preferred mode is used. */
int vitrine_display_set_mode(struct vitrine_display *display, int width, int height, double hz);
/* 0, 90, 180 or 270, clockwise. At first the panel's orientation decides. */
int vitrine_display_set_rotation(struct vitrine_display *display, int degrees);
/* 0, as at first, means one for each CPU. */
int vitrine_display_set_threads(struct vitrine_display *display, int threads);
/* Visitors can then neither quit nor switch to another terminal. */
int vitrine_display_set_locked(struct vitrine_display *display, bool locked);

/* Takes the screen and the input devices. It fails where there is no display device or no
 * permission; a missing monitor is waited for. */
int vitrine_display_open(struct vitrine_display *display);

/* Shows a scene from its time 0, or black for NULL. The scene stays the caller's. Gives -EBUSY if
 * another display shows it. */
int vitrine_display_show(struct vitrine_display *display, struct vitrine_scene *scene);

/* Of an open display: readable whenever there is something to dispatch. Do not read or close it. */
int vitrine_display_fd(const struct vitrine_display *display);

/* What vitrine_display_dispatch returns once the quit key has been pressed. */
#define VITRINE_QUIT 1

/* Handles input, flips and hotplug, and starts frames. It never waits. Gives 0, VITRINE_QUIT, or a
 * negative errno when it cannot go on. */
int vitrine_display_dispatch(struct vitrine_display *display);

/* Handlers are called from vitrine_display_dispatch, between frames. NULL removes one. */

/* Before each frame, with the scene's time. While one is set, frames follow one another at the
 * display's rate. */
typedef void vitrine_frame_handler(void *data, double seconds);
void vitrine_display_on_frame(struct vitrine_display *display, vitrine_frame_handler *handler,
                              void *data);

/* After a tap or a click: the node and the place on it, or VITRINE_NONE and NULL. */
typedef void vitrine_tap_handler(void *data, int node, const double *position);
void vitrine_display_on_tap(struct vitrine_display *display, vitrine_tap_handler *handler,
                            void *data);

/* After a key goes down, with its code from linux/input-event-codes.h. Returning true keeps the
 * key from its usual meaning. */
typedef bool vitrine_key_handler(void *data, uint32_t key);
void vitrine_display_on_key(struct vitrine_display *display, vitrine_key_handler *handler,
                            void *data);

/* Gives the console its keyboard and text back. Call it from the handlers of fatal signals, where
 * it is safe, so that a crash does not leave the keyboard dead. */
void vitrine_rescue_console(void);

#ifdef __cplusplus
}
#endif
