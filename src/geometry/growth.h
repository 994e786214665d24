#pragma once

#include "geometry/meshlets.h"

/* As meshlets_init_triangles, several times as fast, for triangles that mostly share their
 * vertices. It pays no heed to their normals. */
int meshlets_init_by_growth(struct meshlets *meshlets, const struct submesh *submesh,
                            uint32_t first, uint32_t count);
