/* Niantic's SPZ: a header, and an array of bytes for each property. Versions 2 and 3 are gzipped
 * whole; version 4 packs each array with Zstandard. */
#include "import/splats/spz.h"

#include <errno.h>
#include <inttypes.h>
#include <zstd.h>

#include "import/archive/gzip.h"
#include "import/failure.h"
#include "import/readers.h"
#include "import/splats/capture.h"

enum spz_array { POSITIONS, OPACITIES, COLORS, SCALES, ROTATIONS, HARMONICS, ARRAY_COUNT };
enum { OLDEST_VERSION = 2, ZSTD_VERSION = 4, HIGHEST_DEGREE = 4, HAS_EXTENSIONS = 2 };
enum { OLD_HEADER_BYTES = 16, HEADER_BYTES = 32, ENTRY_BYTES = 16 };

#define AXES_EXTENSION 0xadbe0003

struct spz_header {
    char magic[4];
    uint32_t version, count;
    uint8_t degree, fraction_bits, flags;
    uint8_t stream_count; /* from version 4 on, as is the rest */
    uint32_t table_offset;
};

struct spz_span {
    const uint8_t *data;
    size_t size;
};

struct spz {
    struct import *import;
    struct spz_header header;
    struct capture capture;
    size_t widths[ARRAY_COUNT]; /* the bytes of one splat */
    const uint8_t *arrays[ARRAY_COUNT];
    struct spz_span extensions, streams[ARRAY_COUNT];
    uint8_t *unpacked[ARRAY_COUNT];
    struct first_failure failure;
};

static void decode_rotation(const struct spz *spz, const uint8_t *bytes, float rotation[4])
{
    uint32_t word = spz->header.version > 2 ? uint32_read(bytes) : 0;
    const uint32_t largest = spz->header.version > 2 ? word >> 30 : 3;
    float rest = 1;
    for (uint32_t i = 4; i-- > 0;) {
        if (i == largest)
            continue;
        /* Nine bits and a sign; or in version 2, a byte for each of x, y and z. */
        const float size = (float)(word & 0x1ff) / 0x1ff * (float)M_SQRT1_2;
        rotation[i] = spz->header.version == 2 ? (float)bytes[i] / 127.5f - 1
                      : word & 0x200           ? -size
                                               : size;
        rest -= rotation[i] * rotation[i];
        word >>= 10;
    }
    rotation[largest] = sqrtf(MAX(rest, 0));
}

static void decode_splat(const void *data, uint32_t index, const char *row,
                         struct stored_splat *stored)
{
    (void)row;
    const struct spz *spz = data;
    const double color_step = 0.15, unit = 1 / (double)(1U << spz->header.fraction_bits);
    const uint8_t *bytes[ARRAY_COUNT];
    for (int i = 0; i < ARRAY_COUNT; i++)
        bytes[i] = spz->arrays[i] + index * spz->widths[i];
    for (size_t i = 0; i < 3; i++) {
        const uint8_t *fixed = bytes[POSITIONS] + 3 * i;
        stored->position[i] = ((int8_t)fixed[2] * 0x10000 + (fixed[1] << 8 | fixed[0])) * unit;
        stored->splat.scale[i] = expf((float)bytes[SCALES][i] / 16 - 10);
        stored->splat.color[i] =
            splat_color_from_coefficient((bytes[COLORS][i] / 255.0 - 0.5) / color_step);
        for (size_t k = 0; k < splat_harmonic_count(spz->capture.degree); k++)
            stored->harmonics[k][i] = (float)(bytes[HARMONICS][3 * k + i] - 128) / 128;
    }
    stored->splat.opacity = (float)*bytes[OPACITIES] / UINT8_MAX;
    decode_rotation(spz, bytes[ROTATIONS], stored->splat.rotation);
}

static int read_header(struct spz *spz, struct spz_span file)
{
    const struct spz_header *header = &spz->header;
    memcpy(&spz->header, file.data, MIN(file.size, sizeof *header));
    if (file.size < (header->version < ZSTD_VERSION ? OLD_HEADER_BYTES : HEADER_BYTES) ||
        memcmp(header->magic, SPZ_SIGNATURE, sizeof header->magic) != 0)
        return import_fail(spz->import, "the SPZ header is damaged or cut short");
    if (header->version < OLDEST_VERSION || header->version > ZSTD_VERSION)
        return import_fail(spz->import, "SPZ version %" PRIu32 " cannot be read; only %d to %d can",
                           header->version, OLDEST_VERSION, ZSTD_VERSION);
    if (header->degree > HIGHEST_DEGREE || header->fraction_bits > 24)
        return import_fail(spz->import, "the SPZ header is damaged: degree %u, %u fractional bits",
                           header->degree, header->fraction_bits);
    const size_t widths[ARRAY_COUNT] = {
        9, 1, 3, 3, header->version > 2 ? 4 : 3, (size_t)3 * splat_harmonic_count(header->degree)
    };
    memcpy(spz->widths, widths, sizeof widths);
    spz->capture =
        (struct capture){ header->count, MIN(header->degree, SPLAT_MAX_DEGREE), decode_splat, spz };
    return capture_check_count(spz->import, header->count);
}

static int locate_arrays(struct spz *spz, struct spz_span file)
{
    size_t row_size = 0;
    for (int i = 0; i < ARRAY_COUNT; i++)
        row_size += spz->widths[i];
    const struct input_file input = input_of(file.data, file.size);
    const int result =
        rows_check_count(spz->import, &(struct rows){ &input, OLD_HEADER_BYTES, row_size },
                         spz->header.count, "splats");
    size_t offset = OLD_HEADER_BYTES;
    for (int i = 0; i < ARRAY_COUNT && result == 0; i++) {
        spz->arrays[i] = file.data + offset;
        offset += spz->widths[i] * spz->header.count;
    }
    spz->extensions = (struct spz_span){ file.data + offset, file.size - offset };
    return result;
}

static int locate_streams(struct spz *spz, struct spz_span file)
{
    struct import *import = spz->import;
    const struct spz_header *header = &spz->header;
    const uint32_t needed = header->degree > 0 ? ARRAY_COUNT : HARMONICS;
    uint64_t offset = header->table_offset + (uint64_t)header->stream_count * ENTRY_BYTES;
    if (header->table_offset < HEADER_BYTES || header->stream_count < needed || offset > file.size)
        return import_fail(import, "the table of its streams is damaged or cut short");
    spz->extensions =
        (struct spz_span){ file.data + HEADER_BYTES, header->table_offset - HEADER_BYTES };
    for (size_t i = 0; i < needed; i++) {
        uint64_t sizes[2]; /* packed and unpacked */
        memcpy(sizes, file.data + header->table_offset + i * ENTRY_BYTES, sizeof sizes);
        if (sizes[0] > file.size - offset)
            return import_fail(import, "the file is cut short within stream %zu", i + 1);
        if (sizes[1] != (uint64_t)spz->widths[i] * header->count)
            return import_fail(import,
                               "it announces %" PRIu32 " splats, but stream %zu holds %" PRIu64,
                               header->count, i + 1, sizes[1] / spz->widths[i]);
        const int result = unpack_spend(&import->unpacking, sizes[0], sizes[1], &import->error);
        if (result < 0)
            return error_prefix(&import->error, result, "%s", import->path);
        spz->streams[i] = (struct spz_span){ file.data + offset, (size_t)sizes[0] };
        offset += sizes[0];
    }
    return 0;
}

/* The largest comes last in the file, and should start first. */
static void unpack_stream(void *data, uint32_t index, uint32_t worker)
{
    (void)worker;
    struct spz *spz = data;
    const uint32_t array = ARRAY_COUNT - 1 - index;
    const size_t size = spz->widths[array] * spz->header.count;
    spz->arrays[array] = spz->unpacked[array] = NEW(uint8_t, size);
    const struct spz_span stream = spz->streams[array];
    const size_t got =
        size > 0 ? ZSTD_decompress(spz->unpacked[array], size, stream.data, stream.size) : 0;
    struct error error;
    if (got != size)
        failure_note(&spz->failure,
                     error_set(&error, -EINVAL, "stream %" PRIu32 " is damaged: %s", array + 1,
                               ZSTD_isError(got) ? ZSTD_getErrorName(got) : "it ends early"),
                     &error);
}

static int spz_init(struct spz *spz, struct import *import, const struct bytes *bytes)
{
    *spz = (struct spz){ import };
    const struct spz_span file = { (const uint8_t *)bytes->data, bytes->size };
    int result = read_header(spz, file);
    if (result < 0 || spz->header.version < ZSTD_VERSION)
        return result ?: locate_arrays(spz, file);
    if ((result = locate_streams(spz, file)) == 0)
        pool_run(import->pool, unpack_stream, spz, ARRAY_COUNT);
    return result ?: failure_report(&spz->failure, import);
}

static void spz_finish(struct spz *spz)
{
    for (int i = 0; i < ARRAY_COUNT; i++)
        free(spz->unpacked[i]);
}

/* Where x, y and z point: right or left, up or down, and back or forward. Ours are "RUB". */
static struct affine matrix_of_axes(const char letters[3])
{
    struct affine matrix = { 0 };
    for (int axis = 0; axis < 3; axis++) {
        static const char directions[] = "RLUDBF";
        const ptrdiff_t place = strchr(directions, letters[axis]) - directions;
        matrix.m[place / 2][axis] = place % 2 ? -1 : 1;
    }
    return matrix;
}

/* The axes are ours, unless Adobe's extension names others. */
static void stand_upright(const struct spz *spz)
{
    static const char systems[][4] = { "LDB", "RDB", "LUB", "RUB", "LDF", "RDF", "LUF", "RUF",
                                       "LFD", "RFD", "LFU", "RFU", "LBD", "RBD", "LBU", "RBU" };
    const size_t prefix = 2 * sizeof(uint32_t);
    struct spz_span left = spz->extensions;
    while (spz->header.flags & HAS_EXTENSIONS && left.size >= prefix &&
           uint32_read(left.data + 4) <= left.size - prefix) {
        const uint32_t type = uint32_read(left.data), size = uint32_read(left.data + 4);
        const uint32_t system = size >= sizeof system ? uint32_read(left.data + prefix) : 0;
        if (type == AXES_EXTENSION && system >= 1 && system <= COUNT_OF(systems))
            spz->import->scene->nodes.items[ROOT_NODE].transform.matrix =
                matrix_of_axes(systems[system - 1]);
        left = (struct spz_span){ left.data + prefix + size, left.size - prefix - size };
    }
}

int spz_read(struct import *import, struct bytes *file)
{
    struct spz spz;
    const int result = spz_init(&spz, import, file) ?: capture_add(import, &spz.capture);
    if (result == 0)
        stand_upright(&spz);
    spz_finish(&spz);
    return result;
}

int spz_make_mesh(struct import *import, const void *data, size_t size, struct mesh *mesh)
{
    struct bytes file;
    must(bytes_init_copy(&file, data, size));
    int result =
        gzip_has_signature(&file) ? gzip_unpack(&file, &import->unpacking, &import->error) : 0;
    if (result < 0)
        return error_prefix(&import->error, result, "%s", import->path);
    struct spz spz;
    result = spz_init(&spz, import, &file) ?: capture_make_mesh(import, &spz.capture, mesh, NULL);
    spz_finish(&spz);
    bytes_finish(&file);
    return result;
}
