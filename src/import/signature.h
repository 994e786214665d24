/* The bytes by which a kind of file is known. */
#pragma once

#include <stdbool.h>
#include <string.h>

/* What a clone holds in place of a large file until that is fetched. */
#define GIT_LFS_SIGNATURE "version https://git-lfs"

static inline bool has_signature(const void *data, size_t size, size_t offset,
                                 const char *signature)
{
    const size_t length = strlen(signature);
    return size >= offset + length && !memcmp((const char *)data + offset, signature, length);
}
