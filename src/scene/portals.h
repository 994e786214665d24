/* Which rooms an eye can see, and through what part of the viewport. */
#pragma once

#include "scene/scene.h"

/* Shares of the viewport, from its top-left corner. Nothing is seen where x0 >= x1. */
struct window {
    double x0, y0, x1, y1;
};

/* Fills in scene->rooms.count + 1 windows: that of room r is windows[r + 1], so the outside (NONE)
 * comes first. Whatever can be seen of a room lies within its window. The outside's is always
 * whole, since what was put in no room may stand in any. It allocates nothing. */
void portals_find_windows(const struct scene *scene, const struct view *view, double aspect,
                          struct window *windows);
