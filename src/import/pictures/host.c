#include "import/pictures/host.h"

#include <errno.h>
#include <pthread.h>

#include "base/color.h"
#include "import/memory.h"
#include "import/module.h"
#include "import/pictures/module.h"

/* The darkest sRGB levels lie 1/3295 apart. */
enum { ENCODING_STEPS = 1 << 14 };

struct picture_sink {
    struct picture_job job;
    struct image *image;
    enum picture_use use;
};

static uint8_t srgb_bytes[ENCODING_STEPS + 1];

static void tabulate_encoding(void)
{
    for (int i = 0; i <= ENCODING_STEPS; i++)
        srgb_bytes[i] = srgb_byte_from_linear((float)i / ENCODING_STEPS);
}

/* Not a number counts as 0. */
static uint32_t quantize(float value, uint32_t steps)
{
    return value > 0 ? (uint32_t)(MIN(value, 1) * (float)steps + 0.5F) : 0;
}

static void store(const struct picture_sink *sink, size_t at, const float pixel[4])
{
    const bool is_linear = sink->job.is_linear;
    if (sink->image->radiance) {
        for (int i = 0; i < 3; i++)
            sink->image->radiance[at][i] = is_linear ? pixel[i] : srgb_to_linear(pixel[i]);
        return;
    }
    uint8_t *bytes = sink->image->pixels[at];
    for (int i = 0; i < 4; i++)
        bytes[i] = is_linear && sink->use != PICTURE_DATA && i < 3
                       ? srgb_bytes[quantize(pixel[i], ENCODING_STEPS)]
                       : (uint8_t)quantize(pixel[i], UINT8_MAX);
}

static void put(const struct picture_job *job, int64_t x, int64_t y, int dx, int dy,
                const float (*pixels)[4], size_t count)
{
    const struct picture_sink *sink = (const struct picture_sink *)job;
    const int64_t width = sink->image->width, height = sink->image->height;
    for (size_t i = 0; i < count; i++, x += dx, y += dy)
        if (x >= 0 && x < width && y >= 0 && y < height)
            store(sink, (size_t)(y * width + x), pixels[i]);
}

static int decode(const char *format, const char *entry, struct picture_sink *sink,
                  struct error *error)
{
    picture_decoder *decoder = (picture_decoder *)module_find("vitrine-pictures.so", entry, error);
    if (!decoder)
        return error_prefix(error, -ENOENT, "the decoder for %s cannot be loaded", format);
    if (sink->image->pixels || sink->image->radiance) {
        static pthread_once_t once = PTHREAD_ONCE_INIT;
        pthread_once(&once, tabulate_encoding);
        sink->job.put = put;
    }
    const int result = decoder(&sink->job);
    if (result == -ENOMEM)
        out_of_memory();
    if (result < 0)
        return error_set(error, result, "the %s picture is damaged, or of a rare kind: %s", format,
                         sink->job.failure);
    if (!sink->job.put)
        *sink->image = (struct image){ sink->job.width, sink->job.height };
    return 0;
}

int tiff_decode(struct image *image, const void *data, size_t size, enum picture_use use,
                struct error *error)
{
    struct picture_sink sink = { { data, size }, image, use };
    return decode("TIFF", "vitrine_decode_tiff", &sink, error);
}

int exr_decode(struct image *image, const void *data, size_t size, enum picture_use use,
               struct error *error)
{
    struct picture_sink sink = { { data, size }, image, use };
    return decode("OpenEXR", "vitrine_decode_exr", &sink, error);
}
