#include "import/archive/gzip.h"

#include <errno.h>
#include <zlib.h>

#include "import/memory.h"
#include "import/signature.h"

#define SIGNATURE "\x1f\x8b\x08"

enum { STEP_BYTES = 1 << 20, EXPECT_GZIP_HEADER = 16 };

struct inflation {
    z_stream stream;
    const struct bytes *packed;
    size_t consumed;
    ARRAY(char) out;
};

bool gzip_has_signature(const struct bytes *head)
{
    return has_signature(head->data, head->size, 0, SIGNATURE);
}

static void inflation_init(struct inflation *inflation, const struct bytes *packed)
{
    *inflation = (struct inflation){ .packed = packed };
    must(inflateInit2(&inflation->stream, MAX_WBITS + EXPECT_GZIP_HEADER));
}

static struct bytes inflation_finish(struct inflation *inflation)
{
    inflateEnd(&inflation->stream);
    const size_t size = inflation->out.count;
    const struct bytes bytes = { must_have(realloc(inflation->out.items, size + 1)), size };
    bytes.data[size] = '\0';
    return bytes;
}

/* Unpacks up to `room` more bytes, and gives zlib's status. A file may be several streams in a row,
 * as bgzip and cat make it; anything else after a stream is padding. */
static int inflation_advance(struct inflation *inflation, size_t room)
{
    z_stream *stream = &inflation->stream;
    const struct bytes *packed = inflation->packed;
    if (!ARRAY_RESERVE(&inflation->out, inflation->out.count + room))
        out_of_memory();
    stream->next_in = (Bytef *)packed->data + inflation->consumed;
    stream->avail_in = (uInt)MIN(packed->size - inflation->consumed, STEP_BYTES);
    stream->next_out = (Bytef *)inflation->out.items + inflation->out.count;
    stream->avail_out = (uInt)room;
    const int status = inflate(stream, Z_NO_FLUSH);
    inflation->consumed = (size_t)((char *)stream->next_in - packed->data);
    inflation->out.count += room - stream->avail_out;
    if (status == Z_MEM_ERROR)
        out_of_memory();
    const bool goes_on = status == Z_STREAM_END &&
                         has_signature(packed->data, packed->size, inflation->consumed, SIGNATURE);
    return goes_on ? inflateReset(stream) : status;
}

/* The size in a file's trailer is only kept modulo 2^32, and may lie: what comes out is counted. */
int gzip_unpack(struct bytes *bytes, struct unpack_budget *budget, struct error *error)
{
    struct inflation inflation;
    inflation_init(&inflation, bytes);
    int status = Z_OK;
    while (status == Z_OK &&
           unpack_afford(budget, inflation.consumed, inflation.out.count, NULL) == 0)
        status = inflation_advance(&inflation, STEP_BYTES);
    int result = unpack_spend(budget, inflation.consumed, inflation.out.count, error);
    if (result == 0 && status == Z_BUF_ERROR)
        result = error_set(error, -EINVAL, "the gzip file is cut short");
    else if (result == 0 && status != Z_STREAM_END)
        result = error_set(error, -EINVAL, "the gzip file is damaged: %s",
                           inflation.stream.msg ?: zError(status));
    bytes_finish(bytes);
    *bytes = inflation_finish(&inflation);
    if (result < 0)
        bytes_finish(bytes);
    return result;
}

void gzip_unpack_head(struct bytes *head, size_t wanted)
{
    struct inflation inflation;
    inflation_init(&inflation, head);
    int status = Z_OK;
    while (status == Z_OK && inflation.out.count < wanted)
        status = inflation_advance(&inflation, wanted - inflation.out.count);
    bytes_finish(head);
    *head = inflation_finish(&inflation);
}
