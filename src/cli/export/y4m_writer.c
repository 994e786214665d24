#include "cli/export/y4m_writer.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/color.h"

static const float luma_range = 219.0F / 255, chroma_range = 224.0F / 255;

struct yuv_conversion {
    const struct framebuffer *picture;
    struct color weights;
    uint8_t *luma, *blue, *red;
};

/* The format cannot name its matrix, so use the one that players assume for the size. */
static struct color luma_weights(const struct framebuffer *picture)
{
    static const struct color bt709 = { 0.2126F, 0.7152F, 0.0722F };
    static const struct color bt601 = { 0.299F, 0.587F, 0.114F };
    return picture->width >= 1280 || picture->height > 576 ? bt709 : bt601;
}

static float luma_of(struct color color, struct color weights)
{
    return color.r * weights.r + color.g * weights.g + color.b * weights.b;
}

static uint8_t to_byte(float level)
{
    return (uint8_t)lrintf(level);
}

/* One row of 2x2 blocks. At an odd edge the last pixel counts twice. */
static void convert_blocks(void *data, uint32_t row, uint32_t worker)
{
    (void)worker;
    const struct yuv_conversion job = *(const struct yuv_conversion *)data;
    const struct framebuffer picture = *job.picture;
    const size_t width = (size_t)picture.width, blocks = DIVIDE_UP(width, 2);
    for (size_t block = 0; block < blocks; block++) {
        struct color mean = { 0 };
        for (size_t corner = 0; corner < 4; corner++) {
            const size_t x = MIN(block * 2 + corner % 2, width - 1);
            const size_t y = MIN(row * 2 + corner / 2, (size_t)picture.height - 1);
            const uint8_t *pixel = (const uint8_t *)picture.pixels + y * picture.pitch + x * 4;
            const struct color color = { pixel[2], pixel[1], pixel[0] };
            job.luma[y * width + x] = to_byte(16 + luma_range * luma_of(color, job.weights));
            mean = color_add(mean, color_scale(color, 0.25F));
        }
        const float luma = luma_of(mean, job.weights);
        job.blue[row * blocks + block] =
            to_byte(128 + chroma_range / (2 - 2 * job.weights.b) * (mean.b - luma));
        job.red[row * blocks + block] =
            to_byte(128 + chroma_range / (2 - 2 * job.weights.r) * (mean.r - luma));
    }
}

int y4m_writer_init(struct y4m_writer *writer, FILE *stream, int32_t width, int32_t height,
                    double fps)
{
    const size_t chroma_size = (size_t)DIVIDE_UP(width, 2) * (size_t)DIVIDE_UP(height, 2);
    const size_t frame_size = (size_t)width * (size_t)height + 2 * chroma_size;
    *writer = (struct y4m_writer){ stream, malloc(frame_size), frame_size };
    if (!writer->planes)
        return -ENOMEM;
    const int divisor = fps == floor(fps) ? 1 : 1000;
    if (fprintf(stream, "YUV4MPEG2 W%d H%d F%ld:%d Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n", width,
                height, lround(fps * divisor), divisor) < 0)
        return -errno;
    return 0;
}

int y4m_writer_add(struct y4m_writer *writer, const struct framebuffer *picture, struct pool *pool)
{
    const size_t luma_size = (size_t)picture->width * (size_t)picture->height;
    uint8_t *blue = writer->planes + luma_size;
    struct yuv_conversion job = { picture, luma_weights(picture), writer->planes, blue,
                                  blue + (writer->frame_size - luma_size) / 2 };
    pool_run(pool, convert_blocks, &job, (uint32_t)DIVIDE_UP(picture->height, 2));
    if (fputs("FRAME\n", writer->stream) < 0 ||
        fwrite(writer->planes, writer->frame_size, 1, writer->stream) != 1)
        return -errno;
    return 0;
}

void y4m_writer_finish(struct y4m_writer *writer)
{
    free(writer->planes);
    writer->planes = NULL;
}
