#include "cli/export/y4m_writer.h"

#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* The colour bars of BT.601 and BT.709: sRGB, then Y, Cb and Cr. */
static const struct bar {
    int32_t width;
    uint32_t color;
    uint8_t planes[3];
} bars[] = {
    { 3, 0x000000, { 16, 128, 128 } },    { 3, 0xffffff, { 235, 128, 128 } },
    { 3, 0xff0000, { 81, 90, 240 } },     { 3, 0x0000ff, { 41, 240, 110 } },
    { 1281, 0xff0000, { 63, 102, 240 } }, { 1281, 0x00ff00, { 173, 42, 26 } },
};

LOOP_TEST(colours_come_out_as_the_standards_list_them, COUNT_OF(bars))
{
    enum { HEIGHT = 3, STRIDE = 1296 };
    static uint32_t pixels[HEIGHT][STRIDE];
    const struct bar *bar = &bars[_i];
    for (int i = 0; i < HEIGHT * bar->width; i++)
        pixels[i / bar->width][i % bar->width] = bar->color;
    const struct framebuffer picture = { pixels, bar->width, HEIGHT, sizeof pixels[0],
                                         PIXEL_FORMAT_XRGB8888 };
    char *video;
    size_t size;
    FILE *stream = open_memstream(&video, &size);
    struct y4m_writer writer;
    ck_assert_int_eq(y4m_writer_init(&writer, stream, bar->width, HEIGHT, 29.97), 0);
    ck_assert_int_eq(y4m_writer_add(&writer, &picture, NULL), 0);
    y4m_writer_finish(&writer);
    fclose(stream);

    ck_assert_ptr_nonnull(strstr(video, " H3 F29970:1000 "));
    const char *byte = strstr(video, "\nFRAME\n") + strlen("\nFRAME\n");
    const int chroma = (bar->width + 1) / 2 * 2, sizes[] = { bar->width * HEIGHT, chroma, chroma };
    ck_assert_int_eq(video + size - byte, sizes[0] + 2 * chroma);
    for (int plane = 0; plane < 3; plane++)
        for (int i = 0; i < sizes[plane]; i++)
            ck_assert_uint_eq((uint8_t)*byte++, bar->planes[plane]);
    free(video);
}
