/* What `check` says of the things that a scene file or a script can name. */
#pragma once

#include <jansson.h>

#include "scene/scene.h"

/* Each gives 0 or -ENOMEM. */
int inventory_add_to_json(const struct scene *scene, json_t *report);
int inventory_print(const struct scene *scene);
