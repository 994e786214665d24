#pragma once

#include "import/fbx/document.h"

/* Before any material is read. */
void fbx_index_videos(struct fbx *fbx);
/* Sets the material's `index`. Its textures name sets of coordinates in `geometry`. */
int fbx_read_material(struct fbx *fbx, struct fbx_object *material,
                      const struct fbx_object *geometry);
