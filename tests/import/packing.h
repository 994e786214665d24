/* Archives in the scratch folder. */
#pragma once

#include "base/file.h"
#include "import/fixture.h"

/* Takes names and contents in turn, then NULL. A content of "<FILE" moves that file in. */
void put_zip(const char *name, ...) __attribute__((sentinel));
/* Adds a gzip stream to the end of a file. */
void append_gzip(const char *name, const void *data, size_t size);
