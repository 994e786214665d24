#include "web/picture/remote_input.h"

#include <string.h>

#include "base/pixels.h"

/* The kiosk's keys, but for those that quit or leave the console: no page could bring it back. */
static const struct {
    const char *code;
    uint32_t key;
} keys[] = {
    { "ArrowLeft", KEY_LEFT },
    { "ArrowRight", KEY_RIGHT },
    { "ArrowUp", KEY_UP },
    { "ArrowDown", KEY_DOWN },
    { "PageUp", KEY_PAGEUP },
    { "PageDown", KEY_PAGEDOWN },
    { "Home", KEY_HOME },
    { "End", KEY_END },
    { "Enter", KEY_ENTER },
    { "NumpadEnter", KEY_KPENTER },
    { "Tab", KEY_TAB },
    { "Space", KEY_SPACE },
    { "Backspace", KEY_BACKSPACE },
    { "Equal", KEY_EQUAL },
    { "Minus", KEY_MINUS },
    { "NumpadAdd", KEY_KPPLUS },
    { "NumpadSubtract", KEY_KPMINUS },
    { "F1", KEY_F1 },
    { "Digit1", KEY_1 },
    { "Digit3", KEY_3 },
    { "Digit5", KEY_5 },
    { "Digit7", KEY_7 },
    { "Digit9", KEY_9 },
    { "Numpad1", KEY_KP1 },
    { "Numpad3", KEY_KP3 },
    { "Numpad5", KEY_KP5 },
    { "Numpad7", KEY_KP7 },
    { "Numpad9", KEY_KP9 },
    { "KeyA", KEY_A },
    { "KeyB", KEY_B },
    { "KeyC", KEY_C },
    { "KeyD", KEY_D },
    { "KeyE", KEY_E },
    { "KeyF", KEY_F },
    { "KeyG", KEY_G },
    { "KeyH", KEY_H },
    { "KeyI", KEY_I },
    { "KeyJ", KEY_J },
    { "KeyK", KEY_K },
    { "KeyL", KEY_L },
    { "KeyM", KEY_M },
    { "KeyN", KEY_N },
    { "KeyO", KEY_O },
    { "KeyP", KEY_P },
    { "KeyR", KEY_R },
    { "KeyS", KEY_S },
    { "KeyT", KEY_T },
    { "KeyU", KEY_U },
    { "KeyV", KEY_V },
    { "KeyW", KEY_W },
    { "KeyX", KEY_X },
    { "KeyY", KEY_Y },
    { "KeyZ", KEY_Z },
};

_Static_assert(COUNT_OF(keys) <= 64, "each has a bit of held_keys");

static double number(const json_t *message, const char *name, double low, double high)
{
    const double value = json_number_value(json_object_get(message, name));
    return CLAMP(value, low, high);
}

static bool flag(const json_t *message, const char *name)
{
    return json_is_true(json_object_get(message, name));
}

static void emit(const struct remote_input *input, const struct input_event *event)
{
    input->gestures.handler(input->gestures.data, event);
}

static void set_key(struct remote_input *input, size_t index, struct input_event event)
{
    const uint64_t bit = UINT64_C(1) << index;
    if (event.pressed == !!(input->held_keys & bit))
        return;
    input->held_keys ^= bit;
    /* Hovering is not passed on, or it would wake the screen, so P needs telling where. */
    if (keys[index].key == KEY_P && event.pressed)
        emit(input, &(struct input_event){ INPUT_POINTER, event.x, event.y });
    event.key = keys[index].key;
    emit(input, &event);
}

static void read_key(struct remote_input *input, const json_t *message, double x, double y)
{
    const char *code = json_string_value(json_object_get(message, "code")) ?: "";
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (strcmp(code, keys[i].code) == 0)
            set_key(
                input, i,
                (struct input_event){ INPUT_KEY, x, y, .pressed = flag(message, "down"),
                                      .modifiers = flag(message, "shift") ? MODIFIER_SHIFT : 0 });
}

void remote_input_read(struct remote_input *input, const json_t *message)
{
    static const double LATEST = 1e9, MOST_ZOOM = 10;
    const char *type = json_string_value(json_object_get(message, "type")) ?: "";
    const int32_t slot = (int32_t)number(message, "slot", 0, MOUSE_SLOT);
    /* A drag goes on beyond the picture's edge. */
    const double x = number(message, "x", -MAX_PICTURE_SIDE, MAX_PICTURE_SIDE);
    const double y = number(message, "y", -MAX_PICTURE_SIDE, MAX_PICTURE_SIDE);
    const double time = number(message, "time", 0, LATEST);
    if (strcmp(type, "down") == 0)
        gestures_down(&input->gestures, slot, x, y, time, flag(message, "pans"));
    else if (strcmp(type, "move") == 0)
        gestures_move(&input->gestures, slot, x, y, time);
    else if (strcmp(type, "up") == 0)
        gestures_up(&input->gestures, slot, time);
    else if (strcmp(type, "cancel") == 0)
        gestures_cancel(&input->gestures, slot);
    else if (strcmp(type, "key") == 0)
        read_key(input, message, x, y);
    else if (strcmp(type, "zoom") == 0)
        emit(input,
             &(struct input_event){
                 INPUT_ZOOM, x, y, .factor = number(message, "factor", 1 / MOST_ZOOM, MOST_ZOOM) });
}

void remote_input_cancel(struct remote_input *input)
{
    for (int32_t slot = 0; slot <= MOUSE_SLOT; slot++)
        gestures_cancel(&input->gestures, slot);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        set_key(input, i, (struct input_event){ INPUT_KEY });
}
