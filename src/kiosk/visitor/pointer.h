/* Where a visitor last pointed, and the arrow that shows it for a while after a mouse has moved. */
#pragma once

#include "base/loop.h"
#include "base/pixels.h"
#include "input/event.h"

enum { POINTER_MAX_SIDE = 64 };

enum pointer_state {
    POINTER_DISABLED, /* it is followed, and never drawn */
    POINTER_HIDDEN,
    POINTER_VISIBLE,
};

struct pointer {
    enum pointer_state state;
    double position[2];
    struct loop_timer timeout;
    loop_callback *changed;
    void *data;
    int32_t side; /* that `pixels` was drawn at */
    uint32_t pixels[POINTER_MAX_SIDE * POINTER_MAX_SIDE];
};

/* `changed` is called whenever the arrow comes, moves or goes. */
void pointer_init(struct pointer *pointer, struct loop *loop, bool disabled, loop_callback *changed,
                  void *data);
void pointer_finish(struct pointer *pointer);

/* Takes INPUT_POINTER and INPUT_GRAB. A finger puts the arrow away. */
void pointer_move(struct pointer *pointer, const struct input_event *event);
/* Between frames. Sized for a picture whose shorter side is `screen_side`; empty unless visible. */
struct sprite pointer_sprite(struct pointer *pointer, int32_t screen_side);
