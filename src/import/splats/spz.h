#pragma once

#include "import/import.h"

/* For splats inside another file, whose axes they have. The bytes may be gzipped. */
int spz_make_mesh(struct import *import, const void *data, size_t size, struct mesh *mesh);
