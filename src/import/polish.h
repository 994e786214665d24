#pragma once

#include "import/import.h"

/* Mends what the file got wrong or left out: bad vertices, winding, normals, skin weights and
 * materials. Fails if nothing is left to show, or too much. */
int meshes_polish(struct import *import);
