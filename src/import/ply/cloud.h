/* Binary PLY files that hold only points or plain splats can be larger than memory. They are read
 * where they lie. */
#pragma once

#include "import/ply/table.h"

/* Whether the body, of this size, starts with all of such vertices. */
bool ply_can_stream(const struct ply_header *header, size_t body_size);
int ply_stream(struct import *import, const struct ply_header *header,
               const struct input_file *input, size_t body_offset);
