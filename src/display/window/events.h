/* SDL's events as a visitor's actions on the upright picture. */
#pragma once

#include "display/display.h"
#include "display/window/sdl.h"
#include "input/gestures.h"

/* A zeroed one, with the handler of `gestures` set, is ready. */
struct window_input {
    struct gestures gestures;
    SDL_FingerID fingers[MAX_FINGERS]; /* of the slots that are down */
    double pointer[2];
    uint32_t modifiers;
    uint8_t drag_button; /* that holds MOUSE_SLOT down */
    bool has_dropped;    /* a file of the drop that is going on */
};

void window_input_read(struct window_input *input, const struct display_info *screen,
                       const SDL_Event *event);
