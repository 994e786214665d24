#pragma once

#include "import/assimp/conversion.h"

int assimp_convert_mesh(struct conversion *conversion, const struct aiMesh *source,
                        struct part_run *run);
