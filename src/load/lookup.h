/* Names to numbers or pointers. It is a balanced tree, so no choice of names makes it slow. A
 * zeroed one is empty. */
#pragma once

#include <stdint.h>

#include "base/array.h"

struct lookup_entry {
    int32_t index;
    const void *pointer;
    char name[];
};

struct lookup {
    void *tree;
    ARRAY(struct lookup_entry *) entries; /* in the order of their adding */
};

void lookup_finish(struct lookup *lookup);

/* The entry of exactly this name, made with an index of NONE and no pointer if it is new. NULL when
 * memory runs out. */
struct lookup_entry *lookup_add(struct lookup *lookup, const char *name);
/* The entry of this name, or else one that differs only in letter case, or NULL. */
const struct lookup_entry *lookup_find(const struct lookup *lookup, const char *name);
/* For document_fail_unknown. */
const char *lookup_name_at(const void *lookup, size_t index);
