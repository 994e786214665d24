/* Adds an entry to a YAML file by inserting text at one place, so that every byte which the author
 * wrote stays as it is. The parser only says where. */
#pragma once

#include <stdbool.h>

#include "base/file.h"

/* A key at the top of the file. */
struct yaml_section {
    const char *key;
    bool is_list; /* or else a map */
};

/* `entry` is one line in flow style: an item, or "key: value". It goes last in the section, which
 * is made if there is none. The text is UTF-8. */
int yaml_insert(struct bytes *result, const struct bytes *text, const struct yaml_section *section,
                const char *entry, struct error *error);
