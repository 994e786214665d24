#include "import/draco/stream.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>

#include "base/text.h"

int stream_fail(struct stream *stream, const char *format, ...)
{
    if (stream->status < 0)
        return stream->status;
    struct error cause;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    error_set(stream->error, 0, "byte %zu: %s", stream->offset, cause.message);
    stream->offset = stream->size;
    return stream->status = -EINVAL;
}

int stream_check_limit(struct stream *stream, uint64_t count, uint64_t limit, const char *what)
{
    return count > limit ? stream_fail(stream, "too many %s: the limit is %" PRIu64, what, limit)
                         : stream->status;
}

int stream_spend(struct stream *stream, uint64_t bytes)
{
    struct draco_budget *budget = stream->budget;
    if (stream_check_limit(stream, budget->spent_bytes + bytes, budget->max_bytes,
                           "bytes of unpacked data") == 0)
        budget->spent_bytes += bytes;
    return stream->status;
}

const uint8_t *stream_take(struct stream *stream, uint64_t size)
{
    if (size > stream->size - stream->offset)
        stream_fail(stream, "it ends too soon");
    if (stream->status < 0)
        return NULL;
    stream->offset += size;
    return stream->data + stream->offset - size;
}

uint32_t stream_fixed(struct stream *stream, size_t size)
{
    const uint8_t *bytes = stream_take(stream, size);
    uint32_t value = 0;
    for (size_t i = 0; bytes && i < size; i++)
        value |= (uint32_t)bytes[i] << 8 * i;
    return value;
}

uint8_t stream_byte(struct stream *stream)
{
    return (uint8_t)stream_fixed(stream, 1);
}

uint32_t stream_varint(struct stream *stream)
{
    uint64_t value = 0;
    for (int shift = 0; shift < 32; shift += 7) {
        const uint8_t byte = stream_byte(stream);
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80 && value <= UINT32_MAX)
            return stream->status == 0 ? (uint32_t)value : 0;
    }
    stream_fail(stream, "a number has over 32 bits");
    return 0;
}

float stream_float(struct stream *stream)
{
    const uint8_t *bytes = stream_take(stream, sizeof(float));
    return bytes ? (float)scalar_read(bytes, SCALAR_FLOAT) : 0;
}

uint32_t stream_count(struct stream *stream, uint64_t limit, const char *what)
{
    const uint32_t count = stream_varint(stream);
    return stream_check_limit(stream, count, limit, what) == 0 ? count : 0;
}

uint32_t stream_corner_count(struct stream *stream)
{
    const uint64_t limit = MIN(stream->budget->max_triangles, INT32_MAX / 3);
    const uint32_t count = 3 * stream_count(stream, limit, "triangles");
    return stream_spend(stream, (uint64_t)count * sizeof(uint32_t)) == 0 ? count : 0;
}

struct bits stream_begin_bits(const struct stream *stream)
{
    return (struct bits){ stream->data + stream->offset, stream->size - stream->offset };
}

void stream_end_bits(struct stream *stream, const struct bits *bits)
{
    stream_take(stream, DIVIDE_UP(bits->position, 8));
}
