/* From the path that the helper is given to the file that is meant. Failures fill in the import's
 * error. */
#pragma once

#include "import/import.h"

/* Opens the archives that the import's path leads through. */
int unpack_path(struct import *import);
/* The same, and while the path is that of an archive, moves it on to the likeliest model inside. */
int unpack_model(struct import *import);
/* The same for an archive that is open, or a folder in it. */
int unpack_choose_model(struct import *import);
/* Opens the archive at the import's path, and gives the members that are scene files their text.
 * A file that is no archive gets one with no members. */
int unpack_scenes(struct import *import);
