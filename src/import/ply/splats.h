/* Gaussian splats in PLY: as the original paper's code saves them, or compressed as SuperSplat
 * does. */
#pragma once

#include "import/ply/table.h"

bool ply_holds_splats(const struct ply_header *header);
int ply_read_splats(const struct ply_header *header, struct scanner *body);
/* The table says where the numbers lie in the rows; it need not hold any itself. */
int ply_add_plain_splats(struct import *import, const struct ply_table *vertices, struct rows rows);
