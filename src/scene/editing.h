/* Scenes that a program goes on changing once they are prepared. */
#pragma once

struct scene;

/* Has scene_prepare make every mesh ready for every material, and not only for its own. */
void scene_allow_editing(struct scene *scene);
