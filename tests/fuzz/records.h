/* The cache's readers, past the checksum. One input holds a model's inputs and outline, a style,
 * its meshes, its textures and light. What is accepted is prepared, picked, drawn and restyled. */
#pragma once

#include <stdbool.h>

#include "base/file.h"

enum { RECORD_SEED_COUNT = 5 };

/* The layout belongs to the build, so seeds are made and not kept. */
struct bytes records_make_seed(int index);
/* Says whether the input was accepted. */
bool records_exercise(const void *data, size_t size);
