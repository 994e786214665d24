#pragma once

#include "import/import.h"

/* Looks at the model as a whole: that there is something to draw and not too much, and that skins
 * fit their meshes. Then aims its cameras at it, and exposes its lights for it. */
int staging_check(struct import *import);
