#pragma once

#include "load/model.h"

/* Takes over `decoded`, which transfer_model has read, and moves to `scene` all that its placements
 * will share. NULL on failure. */
struct model *model_create(struct scene *scene, struct scene *decoded, const char *path,
                           struct error *error);
