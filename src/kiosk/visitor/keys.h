/* What the keys do. Where f3d has a key for something, it is the same here. */
#pragma once

#include "kiosk/kiosk.h"
#include "kiosk/scene_view.h"

/* Decides, with the view, which keys apply. */
struct key_mode {
    bool locked;
    bool paging; /* as in kiosk_set_paging */
    bool keypad; /* as in kiosk_set_keypad */
};

/* The console that a press asks for with Ctrl+Alt+Fn, or 0. */
int32_t keys_console(const struct input_event *event);
/* At any time. Acts on a key that steers for as long as it is held, and on any release. False if
 * the event is neither. */
bool keys_steer(struct scene_view *view, struct key_mode mode, const struct input_event *event);
bool keys_quit(struct key_mode mode, const struct input_event *event);
/* Between frames. Acts on any other press. */
void keys_press(struct scene_view *view, struct key_mode mode, const struct input_event *event,
                double now);
/* What Enter does. */
void keys_reset_view(struct scene_view *view, double now);

/* As kiosk_list_bindings. */
size_t keys_list(const struct scene_view *view, struct key_mode mode,
                 struct kiosk_binding *bindings, size_t capacity);
