/* Reads and writes the properties that settings name, in a prepared scene. */
#pragma once

#include "scene/exhibit.h"
#include "scene/scene.h"

/* False for flags and text. */
bool property_eases(enum property property);

/* Once for each property and target, before the calls below: a node gets materials of its own. */
int property_prepare(struct scene *scene, const struct setting *setting);
/* The present value of a property that eases. */
void property_get(struct scene *scene, const struct setting *setting, double numbers[4]);
/* Moves the setting back to where it is `share` of the way from `origin`. */
void property_mix(struct setting *setting, const double origin[4], double share);
/* Gives 0 or -ENOMEM. */
int property_put(struct scene *scene, const struct setting *setting);
