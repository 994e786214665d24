/* A visitor at the scene's tools. All of it belongs between frames. */
#pragma once

#include "kiosk/stage/guide.h"

static inline bool tool_is_in_use(const struct guide *guide, enum tool tool)
{
    return guide->scene && guide->scene->tools && guide->scene->exhibit->tools_in_use[tool];
}

/* As an action's `tool` does: switches one on or off, or resets them all. */
void tool_use_switch(struct guide *guide, enum tool tool, double seconds);

/* Positions are pixels of the picture. */
void tool_use_move_torch(struct guide *guide, double x, double y);
void tool_use_find_torch(const struct guide *guide, double position[2]);
/* Puts down an end of the ruler; beside the model it takes both away. Gives how many it has. */
int tool_use_measure(struct guide *guide, double x, double y);
/* Of a tap or a double tap on the scene. False if no tool takes it. */
bool tool_use_tap(struct guide *guide, const struct input_event *event);
