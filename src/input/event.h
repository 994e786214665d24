/* What a visitor did. Positions and distances are pixels of the upright picture. */
#pragma once

#include <linux/input-event-codes.h>
#include <stdbool.h>
#include <stdint.h>

enum input_kind {
    INPUT_KEY,        /* key, pressed, modifiers; keys do not repeat */
    INPUT_POINTER,    /* a mouse, touchpad or tablet moved the pointer to x, y */
    INPUT_GRAB,       /* the first finger or button went down at x, y */
    INPUT_DRAG,       /* by dx, dy */
    INPUT_PAN,        /* by dx, dy */
    INPUT_ZOOM,       /* by `factor`; above 1 is closer */
    INPUT_RELEASE,    /* the last one went up; a drag was moving at dx, dy a second */
    INPUT_TAP,        /* or a click, at x, y */
    INPUT_DOUBLE_TAP, /* in place of the second tap */
    INPUT_SWIPE,      /* sideways by dx: negative is leftwards, which asks for the next item */
    INPUT_DROP,       /* of the file `path` on a window */
    INPUT_CLOSE,      /* of the window */
};

enum input_modifier { MODIFIER_SHIFT = 1 << 0, MODIFIER_CTRL = 1 << 1, MODIFIER_ALT = 1 << 2 };

struct input_event {
    enum input_kind kind;
    double x, y, dx, dy, factor;
    uint32_t key; /* KEY_*: a place on the keyboard, named as on a US layout */
    bool pressed;
    uint32_t modifiers;
    const char *path; /* lasts only for the call */
};

static inline bool key_is_arrow(uint32_t key)
{
    return key == KEY_LEFT || key == KEY_RIGHT || key == KEY_UP || key == KEY_DOWN;
}

typedef void input_handler(void *data, const struct input_event *event);
