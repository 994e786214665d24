#pragma once

#include "import/import.h"

/* Leaves out the points and splats whose centres lie outside import->crop, if that is given. */
int crop_apply(struct import *import);
