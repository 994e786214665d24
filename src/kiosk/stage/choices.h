/* What a visitor has chosen: a language, aids, buttons of groups and the places of sliders. */
#pragma once

#include "kiosk/control/control.h"
#include "kiosk/stage/live.h"

/* Those that last from scene to scene. A zeroed one has none. */
struct visitor_choices {
    char language[LANGUAGE_MAX_BYTES + 1];
    bool large_text, low_controls;
};

static inline bool choices_are_made(const struct visitor_choices *choices)
{
    return *choices->language || choices->large_text || choices->low_controls;
}

/* All of these belong between frames. */

/* Takes up the language or aid of an action, if it has one. */
void choices_take(struct visitor_choices *choices, const struct exhibit *exhibit,
                  const struct action *action);
/* A scene that lacks the language shows its own first one. */
void choices_apply(const struct visitor_choices *choices, struct exhibit *exhibit);

/* Selects or deselects an item as a tap does. Returns the action that follows, or NONE. */
int32_t choices_press(struct exhibit *exhibit, int32_t index, struct control *control);
/* The camera has gone home, so buttons that stand for views must follow. */
void choices_go_home(struct exhibit *exhibit);
/* Sets the values that each slider drives, if it has moved. */
void choices_follow_sliders(struct exhibit *exhibit, struct live *live, struct control *control);
