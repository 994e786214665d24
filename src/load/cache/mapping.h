/* A file in memory that nobody can pull away.
 *
 * An ordinary mapping follows its file: a write changes bytes that have been checked, and after a
 * truncation a read raises SIGBUS. This one holds a read lease (fcntl(2)), so the kernel makes
 * whoever opens the file for writing wait, and tells a thread of ours. That thread puts a private
 * copy at the same address, and then lets the writer go on. Readers notice nothing. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct mapping;

/* Maps a file's first `size` bytes, for reading. NULL if that fails, as it does without a lease:
 * the file is another user's, is open for writing, or is on a network mount. */
struct mapping *mapping_create(int fd, size_t size);
void mapping_destroy(struct mapping *mapping);

const void *mapping_bytes(const struct mapping *mapping);
/* Whether nobody has been able to write to the file since it was mapped. */
bool mapping_is_leased(struct mapping *mapping);
/* Stops the pages that have been read from counting as resident, until they are read again. */
void mapping_drop_pages(struct mapping *mapping);
