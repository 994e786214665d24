/* Finding the files that a scene or model names, as they were named on another machine. */
#pragma once

#include <stdbool.h>

/* What follows the last slash or backslash. */
const char *path_base_name(const char *path);
/* What follows the last dot of that, or "". */
const char *path_suffix(const char *path);

/* Resolves `name` against the folder of the file `referrer` (NULL: the working folder). It tries
 * the name as written; with backslashes as separators and any letter case; ever shorter tails of
 * it, down to the bare name; the bare name in a "textures" folder; and all that in other code
 * pages. Returns a path from malloc, or NULL when memory runs out. If nothing exists, that is the
 * place where the file was expected, and `found` (which may be NULL) is false. */
char *path_resolve(const char *referrer, const char *name, bool *found);
