/* Levels of detail: which clusters of each draw a view needs. */
#pragma once

#include "render/pass.h"

/* Selects the clusters of a pass's wanted area. A mesh may be off by one pixel and `coarseness`
 * more. The detail does not depend on the area, so pictures of neighbouring areas meet. Fails as
 * selection_add does. */
int lod_select(struct pass *pass, const struct catalog *catalog, float coarseness);
