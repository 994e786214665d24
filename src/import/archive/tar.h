/* The regular files of a tar archive in memory: POSIX's ustar and pax, and GNU's long names. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "base/file.h"

struct tar_reader {
    const struct bytes *archive;
    size_t position;
    /* The file that tar_next has found. */
    char name[PATH_MAX];
    const char *data;
    size_t size;
};

bool tar_has_signature(const struct bytes *head);
/* Gives 1 for a further file, 0 at the end, or -EINVAL with a message that names no file. */
int tar_next(struct tar_reader *reader, struct error *error);
