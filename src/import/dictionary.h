/* Indices by name, in constant time. A zeroed dictionary is empty. Keys are formatted, so that they
 * can be made of several values. */
#pragma once

#include <stdint.h>

#include "base/macros.h"

struct dictionary {
    struct json_t *table;
};

/* NONE if it is not there. */
int32_t dictionary_find(const struct dictionary *dictionary, const char *format, ...)
    PRINTF_LIKE(2, 3);
/* A key that is already there keeps its value. */
void dictionary_add(struct dictionary *dictionary, int32_t value, const char *format, ...)
    PRINTF_LIKE(3, 4);
void dictionary_finish(struct dictionary *dictionary);
