/* Growable arrays. A zeroed one is empty; growing moves the items. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#define ARRAY(type)      \
    struct {             \
        type *items;     \
        size_t count;    \
        size_t capacity; \
    }

/* Makes room for `wanted` items in all. False when memory runs out. */
#define ARRAY_RESERVE(array, wanted) \
    array_reserve(&(array)->items, &(array)->capacity, wanted, sizeof *(array)->items)

/* Appends a zeroed item and returns it, or NULL when memory runs out. */
#define ARRAY_APPEND(array)                                                     \
    ((__typeof__((array)->items))array_append(&(array)->items, &(array)->count, \
                                              &(array)->capacity, sizeof *(array)->items))

#define ARRAY_FINISH(array) (free((array)->items), (void)memset(array, 0, sizeof *(array)))

bool array_reserve(void *items_pointer, size_t *capacity, size_t wanted, size_t item_size);
void *array_append(void *items_pointer, size_t *count, size_t *capacity, size_t item_size);

/* Zeroed memory that starts on a cache line; release it with free(). */
void *allocate_aligned(size_t count, size_t item_size);
/* The same, for a caller that fills it, perhaps from many threads. */
void *allocate_uncleared(size_t count, size_t item_size);
/* For the whole ones that lie inside this memory, which is best not yet touched. */
void ask_for_huge_pages(void *memory, size_t size);
