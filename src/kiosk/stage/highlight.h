/* Makes one part of a scene glow. All of it belongs between frames. */
#pragma once

#include "scene/scene.h"

/* A zeroed one lights nothing. */
struct highlight_state {
    ARRAY(struct lit_material) lit;
};

/* Forgets the scene without touching it. */
void highlight_finish(struct highlight_state *highlight);

/* Gives the node materials of its own. Before it can be lit; gives 0 or -ENOMEM. */
int highlight_prepare(struct highlight_state *highlight, struct scene *scene, int32_t node);
/* In turn. The materials are put out while anything else changes them. */
void highlight_apply(struct highlight_state *highlight, struct scene *scene, struct color glow);
void highlight_remove(struct highlight_state *highlight, struct scene *scene);
