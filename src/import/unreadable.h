/* Formats that people bring and that cannot be read. Each of these gives a refusal that names the
 * format and says what to do instead, or NULL. */
#pragma once

#include "base/file.h"

const char *unreadable_by_content(const struct bytes *head);
/* For a file whose content says nothing. */
const char *unreadable_by_name(const char *path);
