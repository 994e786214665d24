#pragma once

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* A JSON string for any bytes. Where they are not UTF-8, as in some file names, the stray ones
 * are written as \xNN. NULL when memory runs out. */
static inline json_t *json_text(const char *text)
{
    json_t *string = json_string(text);
    if (string)
        return string;
    const size_t size = strlen(text) * strlen("\\xNN") + 1;
    char *printable = malloc(size);
    if (!printable)
        return NULL;
    text_copy_printable(printable, size, text);
    string = json_string(printable);
    free(printable);
    return string;
}

static inline json_t *json_text_or_null(const char *text)
{
    return text ? json_text(text) : json_null();
}
