#pragma once

#include "import/fbx/document.h"

/* Adds a geometry's parts, with the materials that the model gives them, and sets its `origin`. */
int fbx_read_geometry(struct fbx *fbx, const struct fbx_instance *instance, struct part_run *run);
