/* Occlusion for what cannot be traced because it moves. It is made afresh for each pose, so it is
 * never stale, and it is as soft as its lattice is coarse. */
#pragma once

#include "scene/scene.h"

struct density;

/* For the scene's present draws. NULL when memory runs out. */
struct density *density_create(const struct scene *scene);
void density_destroy(struct density *density);

/* Traced draws are shaded by the others, and those by all. It allocates nothing. */
void density_update(struct density *density, const struct scene *scene, struct density_grid *grid);
