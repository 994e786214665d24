#include <ImfCRgbaFile.h>
#include <tiffio.h>
#include <unistd.h>

#include "import/fixture.h"

enum { WIDTH = 19, HEIGHT = 17, TILE = 16, STRIP_ROWS = 5 };

struct tiff_layout {
    uint16_t photometric, samples, bits;
    uint16_t alpha_kind;
    bool is_float, is_tiled, is_planar;
    uint16_t compression, orientation;
};

/* Straight, and different in each pixel and channel. */
static uint8_t level_at(uint32_t x, uint32_t y, int channel)
{
    return (uint8_t)(channel == 3 ? 255 - 4 * x : 20 + 7 * x + 3 * y + 20 * (unsigned)channel);
}

static void store_sample(const struct tiff_layout *layout, void *block, size_t at, uint32_t x,
                         uint32_t y, int sample)
{
    const bool is_alpha = layout->alpha_kind && sample == layout->samples - 1;
    float value = (float)level_at(x, y, is_alpha ? 3 : sample) / 255;
    if (layout->is_float && !is_alpha)
        value = srgb_to_linear(value);
    if (layout->alpha_kind == EXTRASAMPLE_ASSOCALPHA && !is_alpha)
        value *= (float)level_at(x, y, 3) / 255;
    if (layout->photometric == PHOTOMETRIC_MINISWHITE || layout->photometric == PHOTOMETRIC_PALETTE)
        value = 1 - value;
    if (layout->bits == 8)
        ((uint8_t *)block)[at] = (uint8_t)lroundf(value * UINT8_MAX);
    else if (layout->bits == 32)
        ((float *)block)[at] = value;
    else if (layout->is_float)
        ImfFloatToHalf(value, (ImfHalf *)block + at);
    else
        ((uint16_t *)block)[at] = (uint16_t)lroundf(value * UINT16_MAX);
}

static void write_block(TIFF *tiff, const struct tiff_layout *layout, uint32_t left, uint32_t top,
                        uint16_t plane)
{
    float block[WIDTH * HEIGHT * 4];
    const uint32_t width = layout->is_tiled ? TILE : WIDTH;
    const uint32_t height = layout->is_tiled ? TILE : MIN(STRIP_ROWS, HEIGHT - top);
    size_t count = 0;
    for (uint32_t i = 0; i < width * height; i++)
        for (int sample = plane; sample < (layout->is_planar ? plane + 1 : layout->samples);
             sample++)
            store_sample(layout, block, count++, left + i % width, top + i / width, sample);
    const tmsize_t size = (tmsize_t)(count * layout->bits / 8);
    ck_assert_int_eq(
        layout->is_tiled
            ? TIFFWriteEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block, size)
            : TIFFWriteEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block, size),
        size);
}

static void set_tags(TIFF *tiff, const struct tiff_layout *layout)
{
    const uint32_t tags[][2] = {
        { TIFFTAG_IMAGEWIDTH, WIDTH },
        { TIFFTAG_IMAGELENGTH, HEIGHT },
        { TIFFTAG_BITSPERSAMPLE, layout->bits },
        { TIFFTAG_SAMPLESPERPIXEL, layout->samples },
        { TIFFTAG_PHOTOMETRIC, layout->photometric },
        { TIFFTAG_SAMPLEFORMAT, layout->is_float ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT },
        { TIFFTAG_PLANARCONFIG, layout->is_planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG },
        { TIFFTAG_COMPRESSION, layout->compression ?: COMPRESSION_NONE },
        { TIFFTAG_ORIENTATION, layout->orientation ?: ORIENTATION_TOPLEFT },
        { layout->is_tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
          layout->is_tiled ? TILE : STRIP_ROWS },
    };
    for (size_t i = 0; i < COUNT_OF(tags); i++)
        TIFFSetField(tiff, tags[i][0], tags[i][1]);
    if (layout->is_tiled)
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
    if (layout->alpha_kind)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &layout->alpha_kind);
    uint16_t inverse_ramp[256];
    for (int i = 0; i < 256; i++)
        inverse_ramp[i] = (uint16_t)((255 - i) * 257);
    if (layout->photometric == PHOTOMETRIC_PALETTE)
        TIFFSetField(tiff, TIFFTAG_COLORMAP, inverse_ramp, inverse_ramp, inverse_ramp);
}

static void put_tiff(const char *name, const char *mode, const struct tiff_layout *layout)
{
    scratch_enter();
    TIFF *tiff = TIFFOpen(name, mode);
    set_tags(tiff, layout);
    for (int plane = 0; plane < (layout->is_planar ? layout->samples : 1); plane++)
        for (uint32_t y = 0; y < HEIGHT; y += layout->is_tiled ? TILE : STRIP_ROWS)
            for (uint32_t x = 0; x < WIDTH; x += layout->is_tiled ? TILE : WIDTH)
                write_block(tiff, layout, x, y, (uint16_t)plane);
    TIFFClose(tiff);
}

static struct image load_picture(const char *name, enum picture_use use)
{
    struct image image;
    struct error error = { "" };
    ck_assert_msg(image_load(&image, name, use, NULL, &error) == 0, "%s", error.message);
    return image;
}

static void assert_pattern(const char *name, bool is_grey, bool has_alpha, int tolerance)
{
    struct image image = load_picture(name, PICTURE_COLOR);
    ck_assert_uint_eq(image.width, WIDTH);
    ck_assert_uint_eq(image.height, HEIGHT);
    int worst = 0;
    for (uint32_t i = 0; i < WIDTH * HEIGHT * 4; i++) {
        const int channel = (int)(i % 4), source = is_grey && channel < 3 ? 0 : channel;
        const int wanted =
            channel == 3 && !has_alpha ? 255 : level_at(i / 4 % WIDTH, i / 4 / WIDTH, source);
        worst = MAX(worst, abs(image.pixels[i / 4][channel] - wanted));
    }
    ck_assert_int_le(worst, tolerance);
    image_finish(&image);
}

static const struct tiff_layout layouts[] = {
    { PHOTOMETRIC_RGB, 3, 8, .compression = COMPRESSION_LZW },
    { PHOTOMETRIC_RGB, 4, 8, EXTRASAMPLE_UNASSALPHA, .is_tiled = true },
    { PHOTOMETRIC_RGB, 4, 16, EXTRASAMPLE_ASSOCALPHA, .is_planar = true },
    { PHOTOMETRIC_RGB, 3, 32, .is_float = true, .is_tiled = true, .is_planar = true },
    { PHOTOMETRIC_RGB, 3, 16, .is_float = true, .compression = COMPRESSION_ADOBE_DEFLATE },
    { PHOTOMETRIC_MINISBLACK, 2, 16, EXTRASAMPLE_UNASSALPHA },
    { PHOTOMETRIC_MINISWHITE, 1, 8, .compression = COMPRESSION_PACKBITS },
    { PHOTOMETRIC_PALETTE, 1, 8 },
};

LOOP_TEST(every_layout_of_tiff_gives_the_same_picture, COUNT_OF(layouts))
{
    static const char *const modes[] = { "wl", "wb", "wl8", "wb8" }; /* byte orders, and BigTIFF */
    put_tiff("a", modes[_i % 4], &layouts[_i]);
    assert_pattern("a", layouts[_i].samples < 3, layouts[_i].alpha_kind, 0);
}

/* TIFF 6.0 names the sides on which the first row and the first column lie. These are the stored
 * pixels that end up in the top left and top right corners. */
LOOP_TEST(a_tiff_is_turned_upright, 16)
{
    enum { X = WIDTH - 1, Y = HEIGHT - 1 };
    static const uint32_t corners[8][4] = {
        { 0, 0, X, 0 }, { X, 0, 0, 0 }, { X, Y, 0, Y }, { 0, Y, X, Y },
        { 0, 0, 0, Y }, { 0, Y, 0, 0 }, { X, Y, X, 0 }, { X, 0, X, Y },
    };
    const uint32_t *wanted = corners[_i / 2];
    put_tiff("a", "w",
             &(struct tiff_layout){ _i % 2 ? PHOTOMETRIC_PALETTE : PHOTOMETRIC_MINISBLACK, 1, 8,
                                    .orientation = (uint16_t)(_i / 2 + 1) });
    struct image image = load_picture("a", PICTURE_COLOR);
    ck_assert_uint_eq(image.width, _i < 8 ? WIDTH : HEIGHT);
    ck_assert_uint_eq(image.pixels[0][0], level_at(wanted[0], wanted[1], 0));
    ck_assert_uint_eq(image.pixels[image.width - 1][0], level_at(wanted[2], wanted[3], 0));
    image_finish(&image);
}

/* The windows start away from zero, as those of a cropped render do. */
static void put_exr(const char *name, int compression, int channels, float gain)
{
    enum { LEFT = -4, TOP = 6 };
    ImfRgba pixels[HEIGHT][WIDTH];
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++) {
        const uint32_t x = i % WIDTH, y = i / WIDTH;
        float values[4] = { [3] = channels & IMF_WRITE_A ? (float)level_at(x, y, 3) / 255 : 1 };
        for (int c = 0; c < 3; c++)
            values[c] = gain * values[3] *
                        srgb_to_linear((float)level_at(x, y, channels & IMF_WRITE_Y ? 0 : c) / 255);
        ImfFloatToHalfArray(4, values, (ImfHalf *)&pixels[y][x]);
    }
    scratch_enter();
    ImfHeader *header = ImfNewHeader();
    ImfHeaderSetDisplayWindow(header, LEFT, TOP, LEFT + WIDTH - 1, TOP + HEIGHT - 1);
    ImfHeaderSetDataWindow(header, LEFT, TOP, LEFT + WIDTH - 1, TOP + HEIGHT - 1);
    ImfHeaderSetCompression(header, compression);
    ImfOutputFile *file = ImfOpenOutputFile(name, header, channels);
    ck_assert_msg(file, "%s", ImfErrorMessage());
    const uintptr_t origin = (uintptr_t)pixels - (TOP * WIDTH + LEFT) * sizeof(ImfRgba);
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    ImfOutputSetFrameBuffer(file, (ImfRgba *)origin, 1, WIDTH);
    ck_assert(ImfOutputWritePixels(file, HEIGHT));
    ImfCloseOutputFile(file);
    ImfDeleteHeader(header);
}

LOOP_TEST(every_compression_of_openexr_gives_the_same_picture, IMF_DWAB_COMPRESSION + 1)
{
    static const int channels[] = { IMF_WRITE_RGB, IMF_WRITE_RGBA, IMF_WRITE_Y };
    put_exr("a", _i, channels[_i % 3], 1);
    assert_pattern("a", _i % 3 == 2, _i % 3 == 1, _i < IMF_B44_COMPRESSION ? 1 : 4);
}

TEST(floats_are_light_in_a_colour_map_or_an_environment_and_plain_numbers_in_other_maps)
{
    const float red = srgb_to_linear((float)level_at(0, 0, 0) / 255);
    put_exr("a.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_RGB, 1000);
    struct image image = load_picture("a.exr", PICTURE_RADIANCE);
    ck_assert_float_eq_tol(image.radiance[0][0], 1000 * red, 0.01);
    image_finish(&image);

    put_exr("a.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_RGB, 0.2F / red);
    put_exr("b.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_RGB, 0.2F / red);
    put("a.mtl", "newmtl paint\nmap_Kd a.exr\nnorm b.exr\n");
    const struct scene *scene =
        load_text("a.obj", "mtllib a.mtl\nvt 0 0\n" BOX_VERTICES "f 1/1 2/1 3/1\n");
    ck_assert_uint_eq(first_texel(scene, MAP_COLOR) >> 24, 124);
    ck_assert_uint_eq(first_texel(scene, MAP_NORMAL) >> 24, 51);
    image = load_picture("a.exr", PICTURE_DATA);
    ck_assert_uint_eq(image.pixels[0][0], 51);
    image_finish(&image);
}

LOOP_TEST(a_half_copied_picture_is_refused, 2)
{
    if (_i)
        put_exr("a", IMF_NO_COMPRESSION, IMF_WRITE_RGB, 1);
    else
        put_tiff("a", "w", &layouts[1]);
    ck_assert_int_eq(truncate("a", 1500), 0);
    struct image image;
    struct error error;
    ck_assert_int_lt(image_load(&image, "a", PICTURE_COLOR, NULL, &error), 0);
    ASSERT_HOLDS(error.message,
                 _i ? "a: the OpenEXR picture is damaged" : "a: the TIFF picture is damaged");
}
