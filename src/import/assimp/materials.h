#pragma once

#include "import/assimp/conversion.h"

/* Gives one of the scene's materials, or NONE where assimp only made one up. */
int assimp_convert_material(struct conversion *conversion, uint32_t index, int32_t *material);
