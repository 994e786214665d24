/* A bounded folder of files that can each be made again. It knows nothing of what they hold.
 *
 * A file is its content and then a trailer, with the key and a checksum. It is written under
 * another name and renamed, so any number of processes may share the folder. It is not synced:
 * the checksum finds what a power cut has torn, as it finds any other damage. */
#pragma once

#include <limits.h>
#include <sys/uio.h>

#include "load/cache/digest.h"

/* Each piece of a content starts at a multiple of this, in the file and in memory. */
enum { STORE_ALIGNMENT = 64 };

struct store {
    char folder[PATH_MAX]; /* made when first written to */
    uint64_t max_bytes;
};

/* There is one entry for each name, so that a new version replaces the old. */
struct store_key {
    struct digest name, version;
};

/* A zeroed one can be finished. The bytes stay as they are, whatever becomes of the file. */
struct store_entry {
    const void *bytes;
    size_t size;
    struct mapping *mapping; /* NULL if they were read into memory */
};

/* Opens an entry and checks all of it, which makes none of it resident if it is mapped: that is,
 * if it has at least `mapping_threshold` bytes and can be. `cancelled` may be NULL. Gives -ENOENT
 * if there is none, -ESTALE for another version, -EBADMSG for damage, or another negative errno. */
int store_entry_init(struct store_entry *entry, const struct store *store, struct store_key key,
                     size_t mapping_threshold, const atomic_bool *cancelled);
void store_entry_finish(struct store_entry *entry);

/* Makes room, and writes the pieces as one content. Gives 0, or a negative errno with nothing left
 * behind: -ENOSPC if the bound or the disk does not allow it. */
int store_write(const struct store *store, struct store_key key, const struct iovec *pieces,
                size_t piece_count, const atomic_bool *cancelled);
