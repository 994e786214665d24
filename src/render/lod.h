/* Levels of detail: which clusters of each draw a view needs. */
#pragma once

#include "render/pass.h"

/* Selects afresh, for a pass's wanted area, with an error of so many pixels. The detail does not
 * depend on the area, so pictures of neighbouring areas meet. Fails as selection_add does. */
int lod_select(struct selection *selection, const struct pass *pass, double pixels);
