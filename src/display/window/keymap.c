#include "display/window/keymap.h"

#include <SDL2/SDL_scancode.h>
#include <linux/input-event-codes.h>

#include "base/macros.h"

#define SAME(name) [SDL_SCANCODE_##name] = KEY_##name
#define AS(scancode, key) [SDL_SCANCODE_##scancode] = KEY_##key

/* clang-format off */
static const uint8_t keys[] = {
    SAME(A), SAME(B), SAME(C), SAME(D), SAME(E), SAME(F), SAME(G), SAME(H), SAME(I), SAME(J),
    SAME(K), SAME(L), SAME(M), SAME(N), SAME(O), SAME(P), SAME(Q), SAME(R), SAME(S), SAME(T),
    SAME(U), SAME(V), SAME(W), SAME(X), SAME(Y), SAME(Z),
    SAME(0), SAME(1), SAME(2), SAME(3), SAME(4), SAME(5), SAME(6), SAME(7), SAME(8), SAME(9),
    SAME(F1), SAME(F2), SAME(F3), SAME(F4), SAME(F5), SAME(F6), SAME(F7), SAME(F8), SAME(F9),
    SAME(F10), SAME(F11), SAME(F12),
    SAME(LEFT), SAME(RIGHT), SAME(UP), SAME(DOWN), SAME(HOME), SAME(END), SAME(PAGEUP),
    SAME(PAGEDOWN), SAME(INSERT), SAME(DELETE), SAME(PAUSE),
    SAME(SPACE), SAME(TAB), SAME(BACKSPACE), AS(RETURN, ENTER), AS(ESCAPE, ESC),
    SAME(MINUS), SAME(COMMA), SAME(SLASH), SAME(BACKSLASH), SAME(SEMICOLON), SAME(APOSTROPHE),
    SAME(GRAVE), AS(EQUALS, EQUAL), AS(PERIOD, DOT), AS(LEFTBRACKET, LEFTBRACE),
    AS(RIGHTBRACKET, RIGHTBRACE),
    AS(KP_0, KP0), AS(KP_1, KP1), AS(KP_2, KP2), AS(KP_3, KP3), AS(KP_4, KP4), AS(KP_5, KP5),
    AS(KP_6, KP6), AS(KP_7, KP7), AS(KP_8, KP8), AS(KP_9, KP9), AS(KP_PERIOD, KPDOT),
    AS(KP_PLUS, KPPLUS), AS(KP_MINUS, KPMINUS), AS(KP_MULTIPLY, KPASTERISK),
    AS(KP_DIVIDE, KPSLASH), AS(KP_ENTER, KPENTER),
    AS(LSHIFT, LEFTSHIFT), AS(LCTRL, LEFTCTRL), AS(LALT, LEFTALT),
    AS(RSHIFT, RIGHTSHIFT), AS(RCTRL, RIGHTCTRL), AS(RALT, RIGHTALT),
};
/* clang-format on */

uint32_t key_from_scancode(uint32_t scancode)
{
    return scancode < COUNT_OF(keys) ? keys[scancode] : 0;
}
