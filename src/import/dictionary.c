#include "import/dictionary.h"

#include <jansson.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

#include "import/memory.h"

int32_t dictionary_find(const struct dictionary *dictionary, const char *format, ...)
{
    char key[PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key, sizeof key, format, arguments);
    va_end(arguments);
    const json_t *value = json_object_get(dictionary->table, key);
    return value ? (int32_t)json_integer_value(value) : NONE;
}

void dictionary_add(struct dictionary *dictionary, int32_t value, const char *format, ...)
{
    char key[PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(key, sizeof key, format, arguments);
    va_end(arguments);
    if (!dictionary->table)
        dictionary->table = must_have(json_object());
    if (!json_object_get(dictionary->table, key))
        must(json_object_set_new_nocheck(dictionary->table, key, json_integer(value)));
}

void dictionary_finish(struct dictionary *dictionary)
{
    json_decref(dictionary->table);
    dictionary->table = NULL;
}
