#pragma once

#include "import/fbx/document.h"

/* Before the two that follow. */
int fbx_read_curves(struct fbx *fbx);
/* Whether some clip shows a model that is hidden at rest, or hides one that is not. */
bool fbx_visibility_changes(const struct fbx_object *model, bool is_visible);
/* Once every instance has its node. */
int fbx_read_clips(struct fbx *fbx);
