#include "import/input.h"

#include <errno.h>
#include <inttypes.h>

enum { PIECE_BYTES = 1 << 18 };

int input_read(const struct input_file *input, struct bytes *bytes, size_t offset, size_t size,
               struct error *error)
{
    offset = MIN(offset, input->size);
    size = MIN(size, input->size - offset);
    if (input->data)
        return must(bytes_init_copy(bytes, input->data + offset, size));
    must(bytes_init(bytes, size));
    const int result = file_read_at(input->fd, bytes->data, size, offset);
    if (result == 0)
        return 0;
    bytes_finish(bytes);
    return error_set(error, result, "%s",
                     result == -ENODATA ? "the file shrank while it was read" : strerror(-result));
}

int input_read_head(struct import *import, const struct input_file *input, struct bytes *bytes,
                    size_t offset, size_t size)
{
    const int result = input_read(input, bytes, offset, size, &import->error);
    return result < 0 ? error_prefix(&import->error, result, "%s", import->path) : 0;
}

int rows_check_count(struct import *import, const struct rows *rows, uint64_t count,
                     const char *noun)
{
    const size_t room = (rows->input->size - MIN(rows->offset, rows->input->size)) / rows->size;
    if (count <= room)
        return 0;
    return import_fail(import, "the file is cut short: it announces %" PRIu64 " %s and holds %zu",
                       count, noun, room);
}

uint32_t rows_at_once(const struct rows *rows)
{
    return (uint32_t)DIVIDE_UP(PIECE_BYTES, rows->size);
}

int rows_read(const struct rows *rows, struct bytes *bytes, size_t first, size_t count,
              struct error *error)
{
    const size_t offset = rows->offset + first * rows->size;
    assert(offset + count * rows->size <= rows->input->size);
    return input_read(rows->input, bytes, offset, count * rows->size, error);
}
