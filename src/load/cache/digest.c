#include "load/cache/digest.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/file.h"

void digest_add(struct digest *digest, const void *bytes, size_t size)
{
    const XXH128_hash_t added = XXH3_128bits(bytes, size);
    const uint64_t both[] = { digest->words[0], digest->words[1], added.low64, added.high64 };
    const XXH128_hash_t sum = XXH3_128bits(both, sizeof both);
    *digest = (struct digest){ { sum.low64, sum.high64 } };
}

void digest_add_text(struct digest *digest, const char *text)
{
    digest_add(digest, text, strlen(text));
}

int digest_add_file(struct digest *digest, int fd, size_t size, void *copy,
                    const atomic_bool *cancelled)
{
    char *buffer = copy ? NULL : malloc(DIGEST_BLOCK_BYTES);
    int result = copy || buffer ? 0 : -ENOMEM;
    for (size_t done = 0; done < size && result == 0; done += DIGEST_BLOCK_BYTES) {
        const size_t length = MIN(size - done, DIGEST_BLOCK_BYTES);
        char *block = copy ? (char *)copy + done : buffer;
        result = cancelled && *cancelled ? -ECANCELED : file_read_at(fd, block, length, done);
        if (result == 0)
            digest_add(digest, block, length);
    }
    free(buffer);
    return result;
}
