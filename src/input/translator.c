#include "input/translator.h"

#include <libinput.h>
#include <math.h>

/* In libinput's units, which are a mouse's pixels. */
static const double SCROLL_PER_NOTCH = 30, TOUCHPAD_SWIPE = 100;

static void emit(const struct translator *translator, struct input_event event)
{
    translator->gestures.handler(translator->gestures.data, &event);
}

static double seconds(uint64_t microseconds)
{
    return (double)microseconds * 1e-6;
}

/* Absolute devices report shares of the panel as it is scanned, whichever way it hangs. */
static struct screen_point upright(const struct translator *translator, double u, double v)
{
    const struct touch_surface *surface = &translator->surface;
    const struct gestures panel = { .width = surface->to.x - surface->from.x,
                                    .height = surface->to.y - surface->from.y };
    const struct screen_point at = gestures_upright(&panel, surface->rotation, u, v);
    return (struct screen_point){ surface->from.x + at.x, surface->from.y + at.y };
}

static uint32_t modifiers(const struct translator *translator)
{
    return (translator->modifier_keys | translator->modifier_keys >> 3) & 7;
}

static void read_key(struct translator *translator, struct libinput_event_keyboard *event)
{
    /* In the order of enum input_modifier, twice. */
    static const uint32_t modifier_keys[] = { KEY_LEFTSHIFT,  KEY_LEFTCTRL,  KEY_LEFTALT,
                                              KEY_RIGHTSHIFT, KEY_RIGHTCTRL, KEY_RIGHTALT };
    const uint32_t key = libinput_event_keyboard_get_key(event);
    const bool pressed = libinput_event_keyboard_get_key_state(event) == LIBINPUT_KEY_STATE_PRESSED;
    if (libinput_event_keyboard_get_seat_key_count(event) != pressed)
        return; /* another keyboard holds it too */
    for (uint32_t i = 0; i < COUNT_OF(modifier_keys); i++)
        if (key == modifier_keys[i])
            translator->modifier_keys = (translator->modifier_keys & ~(1U << i)) | (uint32_t)pressed
                                                                                       << i;
    emit(translator, (struct input_event){ .kind = INPUT_KEY,
                                           .x = translator->pointer[0],
                                           .y = translator->pointer[1],
                                           .key = key,
                                           .pressed = pressed,
                                           .modifiers = modifiers(translator) });
}

/* The pointer stops at the screen's edge; a mouse's drag, which goes to `grip`, does not. */
static void move_pointer(struct translator *translator, struct screen_point to,
                         struct screen_point grip, double time)
{
    translator->pointer[0] = CLAMP(to.x, 0, translator->gestures.width - 1);
    translator->pointer[1] = CLAMP(to.y, 0, translator->gestures.height - 1);
    emit(translator, (struct input_event){ .kind = INPUT_POINTER,
                                           .x = translator->pointer[0],
                                           .y = translator->pointer[1] });
    gestures_move(&translator->gestures, MOUSE_SLOT, grip.x, grip.y, time);
}

/* A mouse lies on the desk, not on the panel, so its motion is not turned. */
static void read_motion(struct translator *translator, struct libinput_event_pointer *event)
{
    const double dx = libinput_event_pointer_get_dx(event),
                 dy = libinput_event_pointer_get_dy(event);
    const struct contact *contact = &translator->gestures.contacts[MOUSE_SLOT];
    const struct screen_point to = { translator->pointer[0] + dx, translator->pointer[1] + dy };
    const struct screen_point grip = { contact->x + dx, contact->y + dy };
    move_pointer(translator, to, translator->gestures.moving ? grip : to,
                 seconds(libinput_event_pointer_get_time_usec(event)));
}

static void read_position(struct translator *translator, struct libinput_event_pointer *event)
{
    const struct screen_point to =
        upright(translator, libinput_event_pointer_get_absolute_x_transformed(event, 1),
                libinput_event_pointer_get_absolute_y_transformed(event, 1));
    move_pointer(translator, to, to, seconds(libinput_event_pointer_get_time_usec(event)));
}

static void press_button(struct translator *translator, uint32_t button, bool pressed, double time)
{
    struct gestures *gestures = &translator->gestures;
    if (pressed && !gestures->contacts[MOUSE_SLOT].down) {
        translator->drag_button = button;
        gestures_down(gestures, MOUSE_SLOT, translator->pointer[0], translator->pointer[1], time,
                      button != BTN_LEFT || modifiers(translator) & MODIFIER_SHIFT);
    } else if (!pressed && button == translator->drag_button) {
        gestures_up(gestures, MOUSE_SLOT, time);
    }
}

static void read_button(struct translator *translator, struct libinput_event_pointer *event)
{
    press_button(translator, libinput_event_pointer_get_button(event),
                 libinput_event_pointer_get_button_state(event) == LIBINPUT_BUTTON_STATE_PRESSED,
                 seconds(libinput_event_pointer_get_time_usec(event)));
}

static void zoom(const struct translator *translator, double factor)
{
    emit(translator, (struct input_event){ .kind = INPUT_ZOOM,
                                           .x = translator->pointer[0],
                                           .y = translator->pointer[1],
                                           .factor = factor });
}

static void read_scroll(const struct translator *translator, struct libinput_event_pointer *event,
                        bool wheel)
{
    const enum libinput_pointer_axis axis = LIBINPUT_POINTER_AXIS_SCROLL_VERTICAL;
    if (!libinput_event_pointer_has_axis(event, axis))
        return;
    const double notches =
        wheel ? libinput_event_pointer_get_scroll_value_v120(event, axis) / 120
              : libinput_event_pointer_get_scroll_value(event, axis) / SCROLL_PER_NOTCH;
    zoom(translator, pow(ZOOM_PER_NOTCH, -notches));
}

static void read_touch(struct translator *translator, struct libinput_event_touch *event,
                       enum libinput_event_type type)
{
    struct gestures *gestures = &translator->gestures;
    const int32_t slot = libinput_event_touch_get_seat_slot(event);
    const double time = seconds(libinput_event_touch_get_time_usec(event));
    if (slot >= MAX_FINGERS)
        return;
    if (type == LIBINPUT_EVENT_TOUCH_UP) {
        gestures_up(gestures, slot, time);
    } else if (type == LIBINPUT_EVENT_TOUCH_CANCEL) {
        gestures_cancel(gestures, slot);
    } else {
        const struct screen_point at =
            upright(translator, libinput_event_touch_get_x_transformed(event, 1),
                    libinput_event_touch_get_y_transformed(event, 1));
        if (type == LIBINPUT_EVENT_TOUCH_DOWN)
            gestures_down(gestures, slot, at.x, at.y, time, false);
        else
            gestures_move(gestures, slot, at.x, at.y, time);
    }
}

static void read_pen(struct translator *translator, struct libinput_event_tablet_tool *event,
                     bool is_tip)
{
    const double time = seconds(libinput_event_tablet_tool_get_time_usec(event));
    const struct screen_point at =
        upright(translator, libinput_event_tablet_tool_get_x_transformed(event, 1),
                libinput_event_tablet_tool_get_y_transformed(event, 1));
    move_pointer(translator, at, at, time);
    if (is_tip)
        press_button(
            translator, BTN_LEFT,
            libinput_event_tablet_tool_get_tip_state(event) == LIBINPUT_TABLET_TOOL_TIP_DOWN, time);
}

static void read_touchpad_gesture(struct translator *translator,
                                  struct libinput_event_gesture *event,
                                  enum libinput_event_type type)
{
    const double dx = libinput_event_gesture_get_dx(event),
                 dy = libinput_event_gesture_get_dy(event);
    if (type == LIBINPUT_EVENT_GESTURE_PINCH_UPDATE) {
        const double scale = libinput_event_gesture_get_scale(event);
        if (scale > 0 && translator->pinch_scale > 0)
            zoom(translator, scale / translator->pinch_scale);
        translator->pinch_scale = scale;
        emit(translator, (struct input_event){ .kind = INPUT_PAN, .dx = dx, .dy = dy });
    } else if (type == LIBINPUT_EVENT_GESTURE_SWIPE_UPDATE) {
        translator->swipe_distance += dx;
    } else {
        if (type == LIBINPUT_EVENT_GESTURE_SWIPE_END &&
            !libinput_event_gesture_get_cancelled(event) &&
            fabs(translator->swipe_distance) > TOUCHPAD_SWIPE)
            emit(translator,
                 (struct input_event){ .kind = INPUT_SWIPE, .dx = translator->swipe_distance });
        translator->pinch_scale = 1;
        translator->swipe_distance = 0;
    }
}

static void set_surface(struct translator *translator, const struct touch_surface *surface)
{
    struct gestures *gestures = &translator->gestures;
    translator->surface = *surface;
    if (gestures->width == surface->width && gestures->height == surface->height)
        return;
    gestures->width = surface->width;
    gestures->height = surface->height;
    translator->pointer[0] = (surface->from.x + surface->to.x) / 2;
    translator->pointer[1] = (surface->from.y + surface->to.y) / 2;
}

void translator_read(struct translator *translator, const struct touch_surface *surface,
                     struct libinput_event *event)
{
    set_surface(translator, surface);
    const enum libinput_event_type type = libinput_event_get_type(event);
    switch (type) {
    case LIBINPUT_EVENT_KEYBOARD_KEY:
        read_key(translator, libinput_event_get_keyboard_event(event));
        break;
    case LIBINPUT_EVENT_POINTER_MOTION:
        read_motion(translator, libinput_event_get_pointer_event(event));
        break;
    case LIBINPUT_EVENT_POINTER_MOTION_ABSOLUTE:
        read_position(translator, libinput_event_get_pointer_event(event));
        break;
    case LIBINPUT_EVENT_POINTER_BUTTON:
        read_button(translator, libinput_event_get_pointer_event(event));
        break;
    case LIBINPUT_EVENT_POINTER_SCROLL_WHEEL: /* each also comes as the older axis event */
    case LIBINPUT_EVENT_POINTER_SCROLL_FINGER:
    case LIBINPUT_EVENT_POINTER_SCROLL_CONTINUOUS:
        read_scroll(translator, libinput_event_get_pointer_event(event),
                    type == LIBINPUT_EVENT_POINTER_SCROLL_WHEEL);
        break;
    case LIBINPUT_EVENT_TOUCH_DOWN:
    case LIBINPUT_EVENT_TOUCH_MOTION:
    case LIBINPUT_EVENT_TOUCH_UP:
    case LIBINPUT_EVENT_TOUCH_CANCEL:
        read_touch(translator, libinput_event_get_touch_event(event), type);
        break;
    case LIBINPUT_EVENT_TABLET_TOOL_AXIS:
    case LIBINPUT_EVENT_TABLET_TOOL_TIP:
        read_pen(translator, libinput_event_get_tablet_tool_event(event),
                 type == LIBINPUT_EVENT_TABLET_TOOL_TIP);
        break;
    case LIBINPUT_EVENT_GESTURE_PINCH_BEGIN:
    case LIBINPUT_EVENT_GESTURE_PINCH_UPDATE:
    case LIBINPUT_EVENT_GESTURE_SWIPE_BEGIN:
    case LIBINPUT_EVENT_GESTURE_SWIPE_UPDATE:
    case LIBINPUT_EVENT_GESTURE_SWIPE_END:
        read_touchpad_gesture(translator, libinput_event_get_gesture_event(event), type);
        break;
    default:
        break;
    }
}

void translator_cancel(struct translator *translator)
{
    for (int32_t slot = 0; slot <= MOUSE_SLOT; slot++)
        gestures_cancel(&translator->gestures, slot);
}
