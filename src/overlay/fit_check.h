#pragma once

#include "scene/scene.h"

/* Warns of what a scene's overlay cannot fit on a screen of this size, in each language and with
 * each aid that it offers. Gives 0 or -ENOMEM. */
int fit_check(struct scene *scene, int32_t width, int32_t height);
