#pragma once

#include "base/file.h"

/* A ZIP archive from readable text, in which a line "=== NAME" starts each entry. */
struct bytes archive_from_text(const char *text, size_t size);
