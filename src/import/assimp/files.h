#pragma once

#include <assimp/scene.h>

#include "import/import.h"

/* Runs assimp, which reads companions only through us. NULL on failure. */
const struct aiScene *assimp_load(struct import *import, const struct bytes *file,
                                  const char *suffix);
