/* Reads the bytes of a Draco stream. The first failure sticks, and every read after it gives zeros,
 * so `status` needs checking only before a number is trusted. */
#pragma once

#include "import/draco/draco.h"
#include "import/memory.h"

struct stream {
    const uint8_t *data;
    size_t size, offset;
    struct draco_budget *budget;
    struct error *error;
    int status;
};

/* These return the status. */
int stream_fail(struct stream *stream, const char *format, ...) PRINTF_LIKE(2, 3);
int stream_spend(struct stream *stream, uint64_t bytes);
int stream_check_limit(struct stream *stream, uint64_t count, uint64_t limit, const char *what);

/* NULL if there are fewer bytes left. */
const uint8_t *stream_take(struct stream *stream, uint64_t size);
/* A little-endian number of up to four bytes. */
uint32_t stream_fixed(struct stream *stream, size_t size);
uint8_t stream_byte(struct stream *stream);
uint32_t stream_varint(struct stream *stream);
float stream_float(struct stream *stream);
/* A varint, or 0 after a failure if it is past the limit. */
uint32_t stream_count(struct stream *stream, uint64_t limit, const char *what);
/* Reads a number of triangles, pays for their indices, and returns the number of those. */
uint32_t stream_corner_count(struct stream *stream);

/* Packed fields, lowest bit first. Past the end there are zeros. */
struct bits {
    const uint8_t *data;
    size_t size;
    uint64_t position;
};

/* For fields whose total length is known only once they are read; the second then skips them. */
struct bits stream_begin_bits(const struct stream *stream);
void stream_end_bits(struct stream *stream, const struct bits *bits);

/* Up to 32 of them. */
static inline uint32_t bits_read(struct bits *bits, uint32_t count)
{
    const uint64_t offset = bits->position / 8;
    uint64_t window = 0;
    if (offset + sizeof window <= bits->size)
        memcpy(&window, bits->data + offset, sizeof window);
    else if (offset < bits->size)
        memcpy(&window, bits->data + offset, bits->size - offset);
    window >>= bits->position % 8;
    bits->position += count;
    return (uint32_t)(window & (((uint64_t)1 << count) - 1));
}
