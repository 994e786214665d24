/* The names of UDIM tiles: pictures that each cover one unit square of texture coordinates. */
#pragma once

#include <stdbool.h>

/* Whether a file name has a placeholder for the tile, such as <UDIM>. */
bool tile_name_is_pattern(const char *name);
/* The name, from malloc, of the tile in that column and row, both from 0. `name` is a pattern or
 * names the first tile, as "skin.1001.png" does; otherwise the result is NULL. */
char *tile_name_for(const char *name, int column, int row);
