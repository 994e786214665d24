/* Levels of detail: which clusters of each draw a view needs. */
#pragma once

#include "render/lens.h"
#include "render/selection.h"
#include "scene/scene.h"

/* Selects afresh, for an area of the lens's viewport. The detail does not depend on the area, so
 * pictures of neighbouring areas meet. Fails as selection_add does. */
int lod_select(struct selection *selection, const struct scene *scene, const struct lens *lens,
               struct rect area, bool depth_only);
