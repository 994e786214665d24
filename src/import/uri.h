#pragma once

#include <stdbool.h>

#include "base/file.h"

/* Undoes escapes such as %20. A percent sign that starts none stays. */
struct bytes uri_unescape(const char *text);
/* The file that a URI names: unescaped, without a query, and without stray blanks and line ends. */
struct bytes uri_file_name(const char *uri);
/* False unless the URI holds its own data. */
bool uri_decode_data(const char *uri, struct bytes *bytes);
/* In place. Takes both alphabets, and passes over padding and line breaks. */
void base64_decode(struct bytes *bytes);
