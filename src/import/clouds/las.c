/* ASPRS LAS 1.0 to 1.4, with points of the formats 0 to 10. LAZ has the same header. */
#include <inttypes.h>

#include "import/clouds/laz.h"
#include "import/readers.h"

/* Places in the header. */
enum {
    AT_VERSION = 24,
    AT_HEADER_SIZE = 94,
    AT_POINTS_OFFSET = 96,
    AT_FORMAT = 104,
    AT_ROW_SIZE = 105,
    AT_OLD_COUNT = 107,
    AT_SCALE = 131,
    AT_SHIFT = 155,
    AT_WAVEFORMS_OFFSET = 227, /* from 1.3 on */
    AT_TRAILERS_OFFSET = 235,  /* from 1.4 on */
    AT_COUNT = 247,
    SHORTEST_HEADER = 227,
    LONGEST_HEADER = 375,
};

enum { COMPRESSED_BITS = 0xc0, INTENSITY_OFFSET = 12 };

static const struct {
    uint8_t size, color_offset;
} point_formats[] = { { 20, 0 }, { 28, 0 },  { 26, 20 }, { 34, 28 }, { 57, 0 }, { 63, 28 },
                      { 30, 0 }, { 36, 30 }, { 38, 30 }, { 59, 0 },  { 67, 30 } };

/* Zero for one that this version's header ends before. */
static uint64_t header_number(const struct bytes *header, size_t offset, size_t size)
{
    uint64_t number = 0;
    if (offset + size <= header->size)
        memcpy(&number, header->data + offset, size);
    return number;
}

static int describe_points(struct import *import, const struct bytes *header,
                           struct binary_cloud *binary)
{
    const unsigned format = (uint8_t)header->data[AT_FORMAT] & ~COMPRESSED_BITS;
    if (format >= COUNT_OF(point_formats))
        return import_fail(import, "there is no LAS point format %u", format);
    if (binary->rows.size < point_formats[format].size)
        return import_fail(import, "its points have %zu bytes, but those of format %u need %u",
                           binary->rows.size, format, point_formats[format].size);
    const size_t colors = point_formats[format].color_offset;
    for (size_t i = 0; i < 3; i++) {
        binary->fields[CHANNEL_X + i] = (struct row_field){ true, SCALAR_INT32, 4 * i };
        binary->fields[CHANNEL_RED + i] =
            (struct row_field){ colors > 0, SCALAR_UINT16, colors + 2 * i };
        binary->scale[i] = scalar_read(header->data + AT_SCALE + 8 * i, SCALAR_DOUBLE);
        binary->shift[i] = scalar_read(header->data + AT_SHIFT + 8 * i, SCALAR_DOUBLE);
        if (!isnormal(binary->scale[i]) || !isfinite(binary->shift[i]))
            return import_fail(import, "the header's scale and offset for %c are %g and %g",
                               "xyz"[i], binary -> scale[i], binary -> shift[i]);
    }
    binary->fields[CHANNEL_INTENSITY] = (struct row_field){ true, SCALAR_UINT16, INTENSITY_OFFSET };
    return 0;
}

/* A writer fills in the count last, and one that is interrupted never does. */
static void compare_count(struct import *import, const struct bytes *header,
                          struct binary_cloud *binary)
{
    const struct rows *rows = &binary->rows;
    const uint64_t others[] = { header_number(header, AT_WAVEFORMS_OFFSET, 8),
                                header_number(header, AT_TRAILERS_OFFSET, 8) };
    uint64_t end = rows->input->size;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        end = others[i] >= rows->offset ? MIN(end, others[i]) : end;
    const uint64_t room = (end - MIN(rows->offset, end)) / rows->size;
    if (room <= binary->count)
        return;
    import_warn(import, "it announces %" PRIu64 " points and has room for %" PRIu64 "; %s",
                binary->count, room, binary->count ? "the rest is left out" : "all are shown");
    binary->count = binary->count ?: room;
}

static int read_points(struct import *import, const struct input_file *input, struct bytes *header)
{
    if (header->size < SHORTEST_HEADER)
        return import_fail(import, "the file is cut short within its header");
    const uint8_t *version = (const uint8_t *)header->data + AT_VERSION;
    if (version[0] != 1)
        return import_fail(import, "LAS %u.%u cannot be read; save it as LAS 1.4", version[0],
                           version[1]);
    const struct rows rows = { input, (size_t)header_number(header, AT_POINTS_OFFSET, 4),
                               (size_t)header_number(header, AT_ROW_SIZE, 2) };
    if (rows.offset < SHORTEST_HEADER)
        return import_fail(import, "its points would start at byte %zu, within the header",
                           rows.offset);
    /* Older headers may be padded with anything. */
    const size_t defined = version[1] >= 4   ? LONGEST_HEADER
                           : version[1] == 3 ? AT_TRAILERS_OFFSET
                                             : SHORTEST_HEADER;
    const size_t stated = MIN((size_t)header_number(header, AT_HEADER_SIZE, 2), defined);
    header->size = CLAMP(stated, SHORTEST_HEADER, header->size);
    struct binary_cloud binary;
    binary_cloud_init(&binary, rows,
                      header_number(header, AT_COUNT, 8) ?: header_number(header, AT_OLD_COUNT, 4));
    const int result = describe_points(import, header, &binary);
    if (result < 0)
        return result;
    if (header->data[AT_FORMAT] & COMPRESSED_BITS)
        return laz_add(import, &binary);
    compare_count(import, header, &binary);
    return binary_cloud_add(import, &binary);
}

int las_read(struct import *import, const struct input_file *input)
{
    struct bytes header;
    const int result = input_read_head(import, input, &header, 0, LONGEST_HEADER)
                           ?: read_points(import, input, &header);
    bytes_finish(&header);
    import_set_up_axis(import, AXIS_Z);
    return result;
}
