/* The helper lives for one file, so when memory runs out it has nothing to save: it exits with
 * EXIT_NO_MEMORY, and the daemon reports that. Readers thus handle only faults of the file. */
#pragma once

#include <stdbool.h>

#include "base/array.h"
#include "base/macros.h"

__attribute__((noreturn)) void out_of_memory(void);

/* For results that are a count, an index or -ENOMEM. */
static inline int must(int result)
{
    if (result < 0)
        out_of_memory();
    return result;
}

static inline void *must_have(void *memory)
{
    if (!memory)
        out_of_memory();
    return memory;
}

static inline void *must_allocate(size_t count, size_t item_size)
{
    return must_have(calloc(MAX(count, 1), item_size));
}

/* Zeroed. */
#define NEW(type, count) ((__typeof__(type) *)must_allocate(count, sizeof(type)))

/* Appends a value to an ARRAY. */
#define PUSH(array, ...)                                                                      \
    do {                                                                                      \
        if ((array)->count == (array)->capacity && !ARRAY_RESERVE(array, (array)->count + 1)) \
            out_of_memory();                                                                  \
        (array)->items[(array)->count] = (__VA_ARGS__);                                       \
        (array)->count++;                                                                     \
    } while (0)

char *string_format(const char *format, ...) PRINTF_LIKE(1, 2);
/* A name for a scene: a copy in printable UTF-8, or NULL for a NULL or empty one. */
char *name_copy(const char *name);
