#pragma once

#include "scene/scene.h"

/* Warns of the fonts that a scene's exhibit names and this machine lacks, and of characters that
 * no font here has. Gives 0 or -ENOMEM. */
int font_check(struct scene *scene);
