/* The files of a store: their names, and which must go to make room for another. */
#pragma once

#include "load/cache/store.h"

/* Opens an entry for reading, or gives a negative errno. */
int folder_open_entry(const struct store *store, struct digest name);

/* An entry that is being written, under a name of its own. It counts towards the bound from the
 * start, and its lock tells other processes that its writer is still alive. */
struct store_draft {
    int folder, fd;
    struct digest name;
    char file_name[NAME_MAX + 1];
};

/* Evicts entries, the least recently used first, and reserves `size` bytes. */
int draft_init(struct store_draft *draft, const struct store *store, struct digest name,
               uint64_t size);
/* Makes it the entry. */
int draft_commit(struct store_draft *draft);
/* Removes it, unless it was committed. */
void draft_finish(struct store_draft *draft);
