/* Whole files in memory. Only regular files are opened, so no name can make a reader wait. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* `data` comes from malloc, and a NUL follows its `size` bytes. A zeroed one is empty. */
struct bytes {
    char *data;
    size_t size;
};

/* Leaves the content undefined. */
int bytes_init(struct bytes *bytes, size_t size);
int bytes_init_copy(struct bytes *bytes, const void *data, size_t size);
void bytes_finish(struct bytes *bytes);

/* Returns a descriptor for reading, or a negative errno with a message that names the path. It
 * obeys base/confinement.h. */
int file_open(const char *path, size_t size_limit, size_t *size, struct error *error);
/* Reads up to `size` bytes from such a descriptor, and closes it. */
int file_read_open(struct bytes *bytes, int fd, size_t size, const char *path, struct error *error);
int file_read(struct bytes *bytes, const char *path, size_t size_limit, struct error *error);
/* Reads all of `size` bytes. Gives 0 or a negative errno, which is -ENODATA at the file's end. */
int file_read_at(int fd, void *bytes, size_t size, size_t offset);
