/* A file that is read in pieces, by many threads at once. Scans can be larger than memory, so it
 * stays on the disk unless it had to be unpacked. */
#pragma once

#include "import/import.h"
#include "import/scalar.h"

struct input_file {
    const char *data; /* all of it; or NULL, and then `fd` is open */
    int fd;
    size_t size;
};

typedef int input_reader(struct import *import, const struct input_file *input);

static inline struct input_file input_of(const void *data, size_t size)
{
    return (struct input_file){ data, -1, size };
}

/* Gives what there is of `size` bytes, and nothing on failure. Messages do not name the file. */
int input_read(const struct input_file *input, struct bytes *bytes, size_t offset, size_t size,
               struct error *error);
/* The same with the import's error, which names it. */
int input_read_head(struct import *import, const struct input_file *input, struct bytes *bytes,
                    size_t offset, size_t size);

/* Rows of one size, one after another. */
struct rows {
    const struct input_file *input;
    size_t offset, size;
};

/* Refuses a file that has no room for so many, which are called `noun`. */
int rows_check_count(struct import *import, const struct rows *rows, uint64_t count,
                     const char *noun);
/* How many are best read at once: they are still in the cache when they are decoded. */
uint32_t rows_at_once(const struct rows *rows);
int rows_read(const struct rows *rows, struct bytes *bytes, size_t first, size_t count,
              struct error *error);

/* Where a number lies in each row. */
struct row_field {
    bool exists;
    enum scalar type;
    size_t offset;
};

/* Zero for one that does not exist. */
static inline double row_field_read(struct row_field field, const char *row)
{
    return field.exists ? scalar_read(row + field.offset, field.type) : 0;
}
