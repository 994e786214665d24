/* Picking one of a file's clips, scenes or variants by its name or number. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

struct choices {
    const char *noun;
    size_t count;
    const char *(*name)(const void *data, size_t index); /* may give NULL */
    const void *data;
};

/* By exact name, then by number from 0, then by name in any letter case. Otherwise -ENOENT, with a
 * message that lists what there is. */
int32_t choices_find(const struct choices *choices, const char *wanted, struct error *error);
