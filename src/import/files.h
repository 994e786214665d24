/* The rest of the way to files, for what runs before a reader does. import.h has the readers' part.
 * Messages name the file. */
#pragma once

#include "import/import.h"

enum { HEAD_BYTES = 1 << 16 };

/* The first HEAD_BYTES of what import_read_file would give. `size` is that of the whole, or 0 where
 * only unpacking would tell. */
int import_read_head(struct import *import, struct bytes *head, size_t *size, const char *path,
                     struct error *error);

/* A descriptor for the model itself, which must lie on the disk; or a negative errno. */
int import_open_scan(struct import *import, size_t *size);

/* If the file is an archive, adds its members to the import's and gives 1; otherwise 0. It is
 * either the first, or a member itself. */
int import_open_archive(struct import *import, const char *path, struct error *error);
/* Opens every member that is named as an archive. The first failure is reported. */
int import_open_inner_archives(struct import *import, struct error *error);
