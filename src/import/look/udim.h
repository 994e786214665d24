#pragma once

#include "import/import.h"

/* Cuts the parts whose textures come in UDIM tiles into a piece for each tile, with a material of
 * its own. Call it before the textures are decoded. */
int udim_split(struct import *import);
