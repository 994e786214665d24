/* The options of a map in an MTL file, such as "-s 2 2 1". */
#pragma once

#include "import/scanner.h"

/* Reads those on either side of the file's name, and leaves the scanner at the name. Returns where
 * it ends, or NULL if it runs to the end of the line. `strength` is that of a bump map. */
const char *map_options_read(struct scanner *scanner, struct map *map, float *strength);
