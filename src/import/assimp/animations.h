#pragma once

#include "import/assimp/conversion.h"

/* After the nodes. */
void assimp_convert_skins(struct conversion *conversion);
int assimp_convert_animations(struct conversion *conversion);
