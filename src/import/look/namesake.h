/* Model sites and converters change a texture's format, move it, and put underscores for the spaces
 * in its name, but leave the model as it was. */
#pragma once

#include "import/import.h"

/* The path, from malloc, of a picture that differs from `name` only in those ways; or NULL. */
char *namesake_find(struct import *import, const char *referrer, const char *name);
