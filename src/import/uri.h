#pragma once

#include <stdbool.h>

#include "base/file.h"

/* Undoes escapes such as %20. A percent sign that starts none stays. */
struct bytes uri_unescape(const char *text);
/* False unless the URI holds its own data. */
bool uri_decode_data(const char *uri, struct bytes *bytes);
