/* 128-bit fingerprints, by XXH3: they tell contents apart and show damage, at about the speed of
 * memory. They are no defence against forgery. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Long contents are added in blocks of this size, which stay in the CPU's cache. */
enum { DIGEST_BLOCK_BYTES = 256 << 10 };

/* A zeroed one is that of nothing. */
struct digest {
    uint64_t words[2];
};

static inline bool digests_equal(struct digest a, struct digest b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

/* Where one addition ends and the next begins counts too. */
void digest_add(struct digest *digest, const void *bytes, size_t size);
void digest_add_text(struct digest *digest, const char *text);

/* Adds a file's first `size` bytes, block by block, and leaves a copy in `copy` unless that is
 * NULL. `cancelled` may be NULL. Gives 0 or a negative errno, which is -ENODATA for a short file.
 */
int digest_add_file(struct digest *digest, int fd, size_t size, void *copy,
                    const atomic_bool *cancelled);
