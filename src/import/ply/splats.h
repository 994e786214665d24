/* Gaussian splats in PLY: as the original paper's code saves them, or compressed as SuperSplat
 * does. */
#pragma once

#include "import/ply/header.h"

bool ply_holds_splats(const struct ply_header *header);
int ply_read_splats(const struct ply_header *header, struct scanner *body);
