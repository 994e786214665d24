/* TIFF through libtiff. Its own conversion to RGBA knows every colour model, but no floats, and
 * multiplies by alpha in eight bits. So grey and RGB of whole bytes are converted here. */
#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

#include "base/macros.h"
#include "import/pictures/module.h"

enum { MAX_SAMPLES = 16 };

struct tiff_reader {
    struct picture_job *job;
    uint64_t position;
    TIFF *tiff;
    uint32_t width, height;             /* as stored */
    uint32_t block_width, block_height; /* of a tile or a strip */
    uint16_t bits, samples, format, photometric, planar, orientation;
    uint16_t colors;     /* samples that are not extra: 1 or 3 */
    uint16_t alpha_kind; /* EXTRASAMPLE_UNSPECIFIED: none */
    float (*row)[4];
};

/* libtiff's handler is for the whole process, and not every message comes with its file. */
static _Thread_local struct picture_job *current_job;

PRINTF_LIKE(2, 0) static void on_error(const char *function, const char *format, va_list arguments)
{
    (void)function;
    if (!current_job->failure[0])
        vsnprintf(current_job->failure, sizeof current_job->failure, format, arguments);
}

static void set_handlers(void)
{
    TIFFSetErrorHandler(on_error);
    TIFFSetWarningHandler(NULL);
}

static int fail(const struct tiff_reader *reader, const char *cause)
{
    if (!reader->job->failure[0])
        snprintf(reader->job->failure, sizeof reader->job->failure, "%s", cause);
    return -EINVAL;
}

static toff_t on_size(thandle_t handle)
{
    return ((struct tiff_reader *)handle)->job->size;
}

static tmsize_t on_read(thandle_t handle, void *out, tmsize_t wanted)
{
    struct tiff_reader *reader = handle;
    const uint64_t start = MIN(reader->position, reader->job->size);
    const size_t count = (size_t)MIN((uint64_t)wanted, reader->job->size - start);
    memcpy(out, (const char *)reader->job->data + start, count);
    reader->position += count;
    return (tmsize_t)count;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int origin)
{
    struct tiff_reader *reader = handle;
    const uint64_t base = origin == SEEK_CUR ? reader->position : 0;
    return reader->position = (origin == SEEK_END ? on_size(handle) : base) + offset;
}

static int on_close(thandle_t handle)
{
    (void)handle;
    return 0;
}

static void read_tags(struct tiff_reader *reader)
{
    TIFF *tiff = reader->tiff;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &reader->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &reader->height);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_BITSPERSAMPLE, &reader->bits);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLESPERPIXEL, &reader->samples);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_SAMPLEFORMAT, &reader->format);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_PLANARCONFIG, &reader->planar);
    TIFFGetFieldDefaulted(tiff, TIFFTAG_ORIENTATION, &reader->orientation);
    if (!TIFFGetField(tiff, TIFFTAG_PHOTOMETRIC, &reader->photometric))
        reader->photometric = reader->samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
    reader->colors = reader->photometric == PHOTOMETRIC_RGB ? 3 : 1;
    uint16_t extra_count = 0, *extras = NULL;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    if (extra_count > 0 && reader->samples > reader->colors)
        reader->alpha_kind = extras[0];
    reader->block_width = reader->width;
    if (TIFFIsTiled(tiff)) {
        TIFFGetField(tiff, TIFFTAG_TILEWIDTH, &reader->block_width);
        TIFFGetField(tiff, TIFFTAG_TILELENGTH, &reader->block_height);
    } else {
        TIFFGetFieldDefaulted(tiff, TIFFTAG_ROWSPERSTRIP, &reader->block_height);
        reader->block_height = MIN(reader->block_height, reader->height);
    }
}

static bool is_transposed(const struct tiff_reader *reader)
{
    return reader->orientation >= ORIENTATION_LEFTTOP;
}

/* Hands over the row's first pixels, which the file stores from (x, y) rightwards. */
static void put_row(const struct tiff_reader *reader, int64_t x, int64_t y, size_t count,
                    bool is_premultiplied)
{
    for (size_t i = 0; is_premultiplied && i < count; i++)
        for (int channel = 0; channel < 3 && reader->row[i][3] > 0; channel++)
            reader->row[i][channel] /= reader->row[i][3];
    /* The four orientations of each group run: as stored, mirrored, both, and flipped. */
    const int turn = (reader->orientation - 1) % 4;
    const bool is_mirrored = turn == 1 || turn == 2, is_flipped = turn >= 2;
    const bool swap = is_transposed(reader);
    const struct picture_job *job = reader->job;
    const int64_t column = swap ? y : x, line = swap ? x : y;
    job->put(job, is_mirrored ? job->width - 1 - column : column,
             is_flipped ? job->height - 1 - line : line, !swap * (is_mirrored ? -1 : 1),
             swap * (is_flipped ? -1 : 1), reader->row, count);
}

static bool is_plain(const struct tiff_reader *reader)
{
    const unsigned bits = reader->bits;
    const bool is_whole =
        reader->format == SAMPLEFORMAT_IEEEFP
            ? bits == 16 || bits == 32 || bits == 64
            : reader->format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16 || bits == 32);
    return is_whole && reader->photometric <= PHOTOMETRIC_RGB &&
           reader->samples >= reader->colors && reader->samples <= MAX_SAMPLES;
}

/* IEEE 754 binary16: a sign, five bits of exponent biased by 15, and ten of fraction. */
static float half_to_float(uint16_t half)
{
    const int exponent = half >> 10 & 31, fraction = half & 1023;
    const float size =
        ldexpf((float)(exponent ? fraction + 1024 : fraction), MAX(exponent, 1) - 25);
    return half >> 15 ? -size : size;
}

static float read_sample(const struct tiff_reader *reader, const void *block, size_t index)
{
    const bool is_float = reader->format == SAMPLEFORMAT_IEEEFP;
    switch (reader->bits) {
    case 8:
        return (float)((const uint8_t *)block)[index] / UINT8_MAX;
    case 16:
        return is_float ? half_to_float(((const uint16_t *)block)[index])
                        : (float)((const uint16_t *)block)[index] / UINT16_MAX;
    case 32:
        return is_float ? ((const float *)block)[index]
                        : (float)((const uint32_t *)block)[index] * 0x1p-32F;
    default:
        return (float)((const double *)block)[index];
    }
}

static unsigned count_channels(const struct tiff_reader *reader)
{
    return reader->colors + (reader->alpha_kind != EXTRASAMPLE_UNSPECIFIED);
}

/* Separate planes follow one another in the block. */
static void convert_row(const struct tiff_reader *reader, const void *block, size_t y, size_t count)
{
    const bool is_planar = reader->planar == PLANARCONFIG_SEPARATE;
    const size_t pixel_step = is_planar ? 1 : reader->samples;
    const size_t channel_step = is_planar ? (size_t)reader->block_width * reader->block_height : 1;
    for (size_t x = 0; x < count; x++) {
        const size_t first = (y * reader->block_width + x) * pixel_step;
        float *pixel = reader->row[x];
        for (size_t i = 0; i < reader->colors; i++)
            pixel[i] = read_sample(reader, block, first + i * channel_step);
        if (reader->photometric == PHOTOMETRIC_MINISWHITE)
            pixel[0] = 1 - pixel[0];
        if (reader->colors == 1)
            pixel[1] = pixel[2] = pixel[0];
        pixel[3] = count_channels(reader) > reader->colors
                       ? read_sample(reader, block, first + reader->colors * channel_step)
                       : 1;
    }
}

static bool read_block(const struct tiff_reader *reader, uint32_t x, uint32_t y, uint16_t plane,
                       void *out, tmsize_t size)
{
    TIFF *tiff = reader->tiff;
    return (TIFFIsTiled(tiff)
                ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, x, y, 0, plane), out, size)
                : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, y, plane), out, size)) > 0;
}

static int read_plain(const struct tiff_reader *reader)
{
    const bool is_planar = reader->planar == PLANARCONFIG_SEPARATE;
    const uint16_t planes = is_planar ? (uint16_t)count_channels(reader) : 1;
    const uint64_t plane_size = (uint64_t)reader->block_width * reader->block_height *
                                (is_planar ? 1 : reader->samples) * (reader->bits / 8);
    char *block = plane_size <= PTRDIFF_MAX ? calloc(planes, (size_t)plane_size) : NULL;
    if (!block)
        return -ENOMEM;
    bool good = true;
    for (uint32_t y = 0; y < reader->height && good; y += reader->block_height) {
        for (uint32_t x = 0; x < reader->width && good; x += reader->block_width) {
            for (uint16_t plane = 0; plane < planes && good; plane++)
                good = read_block(reader, x, y, plane, block + plane * plane_size,
                                  (tmsize_t)plane_size);
            const size_t count = MIN(reader->block_width, reader->width - x);
            for (uint32_t row = 0; good && row < MIN(reader->block_height, reader->height - y);
                 row++) {
                convert_row(reader, block, row, count);
                put_row(reader, x, y + row, count, reader->alpha_kind == EXTRASAMPLE_ASSOCALPHA);
            }
        }
    }
    free(block);
    return good ? 0 : fail(reader, "it is cut short");
}

/* Asked for the file's own orientation, libtiff turns nothing. */
static int read_through_rgba(const struct tiff_reader *reader)
{
    uint32_t *packed = calloc((size_t)reader->width * reader->height, sizeof *packed);
    if (!packed)
        return -ENOMEM;
    const bool good = TIFFReadRGBAImageOriented(reader->tiff, reader->width, reader->height, packed,
                                                reader->orientation, true);
    for (size_t y = 0; good && y < reader->height; y++) {
        for (size_t x = 0; x < reader->width; x++)
            for (int i = 0; i < 4; i++)
                reader->row[x][i] = (float)(packed[y * reader->width + x] >> 8 * i & 255) / 255;
        put_row(reader, 0, (int64_t)y, reader->width, true);
    }
    free(packed);
    return good ? 0 : fail(reader, "its pixels cannot be decoded");
}

static int read_picture(struct tiff_reader *reader)
{
    struct picture_job *job = reader->job;
    read_tags(reader);
    job->width = is_transposed(reader) ? reader->height : reader->width;
    job->height = is_transposed(reader) ? reader->width : reader->height;
    job->is_linear = reader->format == SAMPLEFORMAT_IEEEFP && is_plain(reader);
    if (!job->put)
        return 0;
    /* A tile may be larger than a small picture, but not by much. */
    if (reader->block_width == 0 || reader->block_width > MAX(2 * reader->width, 2048) ||
        reader->block_height == 0 || reader->block_height > MAX(2 * reader->height, 2048))
        return fail(reader, "its tiles have no sensible size");
    reader->row = calloc(reader->width, sizeof *reader->row);
    if (!reader->row)
        return -ENOMEM;
    job->failure[0] = '\0';
    const int result = is_plain(reader) ? read_plain(reader) : read_through_rgba(reader);
    free(reader->row);
    return result;
}

int vitrine_decode_tiff(struct picture_job *job)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_handlers);
    current_job = job;
    struct tiff_reader reader = { job };
    /* The procedure for writing is never called on a file that is open for reading. */
    reader.tiff = TIFFClientOpen("TIFF", "rm", &reader, on_read, on_read, on_seek, on_close,
                                 on_size, NULL, NULL);
    if (!reader.tiff)
        return fail(&reader, "it has no valid directory");
    const int result = read_picture(&reader);
    TIFFClose(reader.tiff);
    return result;
}
