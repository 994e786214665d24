#pragma once

#include "import/clouds/binary.h"

/* Reads the compressed points of a file whose header describes them so, if LASzip is installed. */
int laz_add(struct import *import, const struct binary_cloud *header);
