#include "display/window/events.h"

#include <math.h>

#include "base/clock.h"
#include "display/window/keymap.h"

static void emit(const struct window_input *input, struct input_event event)
{
    event.x = input->pointer[0];
    event.y = input->pointer[1];
    input->gestures.handler(input->gestures.data, &event);
}

static void read_key(struct window_input *input, const SDL_KeyboardEvent *event)
{
    const uint32_t key = key_from_scancode(event->keysym.scancode), held = event->keysym.mod;
    input->modifiers = (held & KMOD_SHIFT ? MODIFIER_SHIFT : 0) |
                       (held & KMOD_CTRL ? MODIFIER_CTRL : 0) |
                       (held & KMOD_ALT ? MODIFIER_ALT : 0);
    if (key && !event->repeat)
        emit(input, (struct input_event){ .kind = INPUT_KEY,
                                          .key = key,
                                          .pressed = event->state == SDL_PRESSED,
                                          .modifiers = input->modifiers });
}

/* The pointer stops at the window's edge, and a drag does not. */
static void move_pointer(struct window_input *input, const struct display_info *screen, int32_t x,
                         int32_t y)
{
    struct gestures *gestures = &input->gestures;
    const struct screen_point to =
        gestures_upright(gestures, screen->rotation, (x + 0.5) / screen->mode.width,
                         (y + 0.5) / screen->mode.height);
    input->pointer[0] = CLAMP(floor(to.x), 0, gestures->width - 1);
    input->pointer[1] = CLAMP(floor(to.y), 0, gestures->height - 1);
    emit(input, (struct input_event){ .kind = INPUT_POINTER });
    gestures_move(gestures, MOUSE_SLOT, floor(to.x), floor(to.y), clock_seconds());
}

static void read_button(struct window_input *input, const SDL_MouseButtonEvent *event)
{
    struct gestures *gestures = &input->gestures;
    if (event->state == SDL_PRESSED && !gestures->contacts[MOUSE_SLOT].down) {
        input->drag_button = event->button;
        gestures_down(gestures, MOUSE_SLOT, input->pointer[0], input->pointer[1], clock_seconds(),
                      event->button != SDL_BUTTON_LEFT || input->modifiers & MODIFIER_SHIFT);
    } else if (event->state == SDL_RELEASED && event->button == input->drag_button) {
        gestures_up(gestures, MOUSE_SLOT, clock_seconds());
    }
}

/* The slot that a finger holds, or else a free one, or else NONE. */
static int32_t slot_of(const struct window_input *input, SDL_FingerID finger)
{
    int32_t vacant = NONE;
    for (int32_t slot = MAX_FINGERS - 1; slot >= 0; slot--) {
        if (!input->gestures.contacts[slot].down)
            vacant = slot;
        else if (input->fingers[slot] == finger)
            return slot;
    }
    return vacant;
}

static void read_touch(struct window_input *input, const struct display_info *screen,
                       const SDL_TouchFingerEvent *event)
{
    struct gestures *gestures = &input->gestures;
    const struct screen_point at = gestures_upright(gestures, screen->rotation, event->x, event->y);
    const int32_t slot = slot_of(input, event->fingerId);
    if (slot == NONE)
        return;
    input->fingers[slot] = event->fingerId;
    if (event->type == SDL_FINGERDOWN)
        gestures_down(gestures, slot, at.x, at.y, clock_seconds(), false);
    else if (event->type == SDL_FINGERMOTION)
        gestures_move(gestures, slot, at.x, at.y, clock_seconds());
    else
        gestures_up(gestures, slot, clock_seconds());
}

/* Of several files that are dropped together, the first is opened. */
static void read_drop(struct window_input *input, const SDL_DropEvent *event)
{
    if (event->type == SDL_DROPFILE && !input->has_dropped)
        emit(input, (struct input_event){ .kind = INPUT_DROP, .path = event->file });
    input->has_dropped = event->type == SDL_DROPFILE;
}

void window_input_read(struct window_input *input, const struct display_info *screen,
                       const SDL_Event *event)
{
    const bool sideways = screen->rotation == ROTATE_90 || screen->rotation == ROTATE_270;
    input->gestures.width = sideways ? screen->mode.height : screen->mode.width;
    input->gestures.height = sideways ? screen->mode.width : screen->mode.height;
    switch (event->type) {
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        read_key(input, &event->key);
        break;
    case SDL_MOUSEMOTION:
        move_pointer(input, screen, event->motion.x, event->motion.y);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        move_pointer(input, screen, event->button.x, event->button.y);
        read_button(input, &event->button);
        break;
    case SDL_MOUSEWHEEL:
        emit(input, (struct input_event){ .kind = INPUT_ZOOM,
                                          .factor = pow(ZOOM_PER_NOTCH, event->wheel.preciseY) });
        break;
    case SDL_FINGERDOWN:
    case SDL_FINGERMOTION:
    case SDL_FINGERUP:
        read_touch(input, screen, &event->tfinger);
        break;
    case SDL_DROPFILE:
    case SDL_DROPCOMPLETE:
        read_drop(input, &event->drop);
        break;
    case SDL_QUIT:
        emit(input, (struct input_event){ .kind = INPUT_CLOSE });
        break;
    default:
        break;
    }
}
