#include "import/look/picture.h"

#include <errno.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>
#include <png.h>
#include <stb_image.h>
#include <webp/decode.h>

#include "import/memory.h"
#include "import/pictures/host.h"
#include "import/pictures/svg.h"
#include "import/signature.h"
#include "scene/texture.h"

/* Each decoder runs twice: first to learn the size, and then with `pixels` to fill. */
struct decoding {
    const uint8_t *data;
    size_t size, position;
    struct image *image;
    struct error *error;
    enum picture_use use;
};

typedef int decoder(struct decoding *decoding);

static void on_png_error(png_structp png, png_const_charp message)
{
    const struct decoding *decoding = png_get_error_ptr(png);
    error_set(decoding->error, 0, "the PNG picture is damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_png_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_png_read(png_structp png, png_bytep out, size_t size)
{
    struct decoding *decoding = png_get_io_ptr(png);
    if (size > decoding->size - decoding->position)
        png_error(png, "it is cut short");
    memcpy(out, decoding->data + decoding->position, size);
    decoding->position += size;
}

/* Gamma and colour profiles are ignored, as glTF demands: a normal map is not a colour. */
static int read_png(png_structp png, png_infop info, struct image *image)
{
    if (setjmp(png_jmpbuf(png)))
        return -EINVAL;
    png_read_info(png, info);
    image->width = png_get_image_width(png, info);
    image->height = png_get_image_height(png, info);
    if (!image->pixels)
        return 0;
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, UINT8_MAX, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < image->height; y++)
            png_read_row(png, image->pixels[y * image->width], NULL);
    return 0;
}

static int decode_png(struct decoding *decoding)
{
    png_structp png = must_have(
        png_create_read_struct(PNG_LIBPNG_VER_STRING, decoding, on_png_error, on_png_warning));
    png_infop info = must_have(png_create_info_struct(png));
    decoding->position = 0;
    png_set_read_fn(png, decoding, on_png_read);
    const int result = read_png(png, info, decoding->image);
    png_destroy_read_struct(&png, &info, NULL);
    return result;
}

struct jpeg_failure {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
};

static void on_jpeg_error(j_common_ptr jpeg)
{
    char message[JMSG_LENGTH_MAX];
    jpeg->err->format_message(jpeg, message);
    error_set(jpeg->client_data, 0, "the JPEG picture is damaged: %s", message);
    longjmp(((struct jpeg_failure *)jpeg->err)->escape, 1);
}

/* The library would go on and fill the rest of a half-copied picture with grey. */
static void on_jpeg_message(j_common_ptr jpeg, int level)
{
    if (level < 0 && jpeg->err->msg_code == JWRN_JPEG_EOF)
        on_jpeg_error(jpeg);
}

/* Adobe's programs, the only ones to write these, store the inks inverted. */
static void convert_inks(struct image *image)
{
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        uint8_t *pixel = image->pixels[i];
        for (int channel = 0; channel < 3; channel++)
            pixel[channel] = (uint8_t)(pixel[channel] * pixel[3] / UINT8_MAX);
        pixel[3] = UINT8_MAX;
    }
}

static int read_jpeg(struct jpeg_decompress_struct *jpeg, const struct decoding *decoding)
{
    if (setjmp(((struct jpeg_failure *)jpeg->err)->escape))
        return -EINVAL;
    struct image *image = decoding->image;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, decoding->data, decoding->size);
    jpeg_read_header(jpeg, TRUE);
    image->width = jpeg->image_width;
    image->height = jpeg->image_height;
    if (!image->pixels)
        return 0;
    if (jpeg->out_color_space != JCS_CMYK)
        jpeg->out_color_space = JCS_EXT_RGBA;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < image->height) {
        JSAMPROW row = image->pixels[(size_t)jpeg->output_scanline * image->width];
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    if (jpeg->out_color_space == JCS_CMYK)
        convert_inks(image);
    return 0;
}

static int decode_jpeg(struct decoding *decoding)
{
    struct jpeg_failure failure;
    struct jpeg_decompress_struct jpeg = { .err = jpeg_std_error(&failure.manager),
                                           .client_data = decoding->error };
    failure.manager.error_exit = on_jpeg_error;
    failure.manager.emit_message = on_jpeg_message;
    const int result = read_jpeg(&jpeg, decoding);
    jpeg_destroy_decompress(&jpeg);
    return result;
}

static int decode_webp(struct decoding *decoding)
{
    struct image *image = decoding->image;
    int width = 0, height = 0;
    bool good = WebPGetInfo(decoding->data, decoding->size, &width, &height);
    image->width = (uint32_t)width;
    image->height = (uint32_t)height;
    const size_t pitch = image->width * sizeof *image->pixels;
    if (good && image->pixels)
        good = WebPDecodeRGBAInto(decoding->data, decoding->size, image->pixels[0],
                                  pitch * image->height, (int)pitch);
    return good ? 0
                : error_set(decoding->error, -EINVAL, "the WebP picture is damaged or animated");
}

/* Returns the end of one channel of a row, or NULL if its runs are cut short or empty. */
static const uint8_t *skip_runs(const uint8_t *at, const uint8_t *end, size_t width)
{
    enum { REPEATS = 128 };
    for (size_t x = 0; x < width;) {
        const size_t count = at < end ? *at++ : 0, stored = count > REPEATS ? 1 : count;
        if (count == 0 || stored > (size_t)(end - at))
            return NULL;
        at += stored;
        x += count > REPEATS ? count - REPEATS : count;
    }
    return at;
}

/* stb reads zeros past the end of the data, and never gets past a run of zero. */
static bool radiance_is_whole(const struct decoding *decoding)
{
    const size_t width = decoding->image->width, height = decoding->image->height;
    const uint8_t *end = decoding->data + decoding->size;
    const uint8_t *at = memmem(decoding->data, decoding->size, "\n\n", 2);
    at = at ? memchr(at + 2, '\n', (size_t)(end - at - 2)) : NULL;
    if (!at)
        return false;
    at++;
    if (width < 8 || end - at < 4 || at[0] != 2 || at[1] != 2 || at[2] >= 0x80)
        return (size_t)(end - at) / 4 / width >= height;
    for (size_t y = 0; y < height && at; y++) {
        at += MIN(end - at, 4);
        for (int channel = 0; channel < 4 && at; channel++)
            at = skip_runs(at, end, width);
    }
    return at != NULL;
}

static int decode_with_stb(struct decoding *decoding)
{
    struct image *image = decoding->image;
    const int size = (int)MIN(decoding->size, INT_MAX);
    int width = 0, height = 0;
    if (!stbi_info_from_memory(decoding->data, size, &width, &height, NULL))
        return error_set(decoding->error, -EINVAL,
                         "this is not a PNG, JPEG, WebP, TIFF, OpenEXR, BMP, TGA, GIF, PSD, PNM or "
                         "Radiance picture");
    /* A BMP that runs from the top down has a negative height. */
    image->width = (uint32_t)width;
    image->height = (uint32_t)llabs(height);
    if (!image->pixels && !image->radiance)
        return 0;
    if (stbi_is_hdr_from_memory(decoding->data, size) && !radiance_is_whole(decoding))
        return error_set(decoding->error, -EINVAL, "the Radiance picture is damaged or cut short");
    void *decoded =
        image->pixels
            ? (void *)stbi_load_from_memory(decoding->data, size, &width, &height, NULL, 4)
            : (void *)stbi_loadf_from_memory(decoding->data, size, &width, &height, NULL, 3);
    const bool good =
        decoded && (uint32_t)width == image->width && (uint32_t)height == image->height;
    const size_t count = (size_t)image->width * image->height;
    if (good && image->pixels)
        memcpy(image->pixels, decoded, count * sizeof *image->pixels);
    else if (good)
        memcpy(image->radiance, decoded, count * sizeof *image->radiance);
    stbi_image_free(decoded);
    return good ? 0 : error_set(decoding->error, -EINVAL, "the picture is damaged");
}

static int decode_tiff(struct decoding *decoding)
{
    return tiff_decode(decoding->image, decoding->data, decoding->size, decoding->use,
                       decoding->error);
}

static int decode_exr(struct decoding *decoding)
{
    return exr_decode(decoding->image, decoding->data, decoding->size, decoding->use,
                      decoding->error);
}

static int decode_svg(struct decoding *decoding)
{
    return svg_decode(decoding->image, decoding->data, decoding->size, decoding->error);
}

/* Both byte orders of the classic format and of BigTIFF. */
static bool is_tiff(const void *data, size_t size)
{
    static const char signatures[][4] = {
        { 'I', 'I', 42, 0 }, { 'M', 'M', 0, 42 }, { 'I', 'I', 43, 0 }, { 'M', 'M', 0, 43 }
    };
    for (size_t i = 0; i < COUNT_OF(signatures) && size >= sizeof *signatures; i++)
        if (!memcmp(data, signatures[i], sizeof *signatures))
            return true;
    return false;
}

static decoder *choose_decoder(const void *data, size_t size)
{
    if (svg_has_signature(data, size))
        return decode_svg;
    if (is_tiff(data, size))
        return decode_tiff;
    if (has_signature(data, size, 0, "v/1\1"))
        return decode_exr;
    if (has_signature(data, size, 0, "\x89PNG"))
        return decode_png;
    if (has_signature(data, size, 0, "\xff\xd8\xff"))
        return decode_jpeg;
    return has_signature(data, size, 0, "RIFF") && has_signature(data, size, 8, "WEBP")
               ? decode_webp
               : decode_with_stb;
}

bool picture_has_signature(const void *data, size_t size)
{
    return choose_decoder(data, size) != decode_with_stb || has_signature(data, size, 0, "GIF8") ||
           has_signature(data, size, 0, "#?RADIANCE");
}

bool picture_may_hold_floats(const void *data, size_t size)
{
    return choose_decoder(data, size) == decode_tiff || choose_decoder(data, size) == decode_exr;
}

static int refuse_known_kinds(const void *data, size_t size, struct error *error)
{
    static const char *const kinds[][2] = {
        { "\xabKTX", "KTX" },
        { "DDS ", "DDS" },
    };
    if (size == 0)
        return error_set(error, -EINVAL, "the file is empty");
    if (has_signature(data, size, 0, GIT_LFS_SIGNATURE))
        return error_set(
            error, -EINVAL,
            "this is a Git LFS pointer, not the picture; fetch the picture with 'git lfs pull'");
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (has_signature(data, size, 0, kinds[i][0]))
            return error_set(error, -EINVAL,
                             "%s pictures cannot be read; convert it to PNG, JPEG or Radiance",
                             kinds[i][1]);
    return 0;
}

int picture_measure(struct image *image, const void *data, size_t size, struct error *error)
{
    *image = (struct image){ 0 };
    int result = refuse_known_kinds(data, size, error);
    if (result == 0)
        result = choose_decoder(data, size)(&(struct decoding){ data, size, 0, image, error });
    if (result < 0)
        return result;
    if (image->width == 0 || image->height == 0)
        return error_set(error, -EINVAL, "the picture has no pixels");
    if (MAX(image->width, image->height) > TEXTURE_MAX_SIDE)
        return error_set(error, -EFBIG,
                         "the picture is too large: %u x %u pixels, the limit is %d a side",
                         image->width, image->height, TEXTURE_MAX_SIDE);
    return 0;
}

int picture_decode(struct image *image, const void *data, size_t size, enum picture_use use,
                   struct error *error)
{
    int result = picture_measure(image, data, size, error);
    if (result == 0) {
        const size_t count = (size_t)image->width * image->height;
        if (use == PICTURE_RADIANCE &&
            (has_signature(data, size, 0, "#?") || picture_may_hold_floats(data, size)))
            image->radiance = NEW(float[3], count);
        else
            image->pixels = NEW(uint8_t[4], count);
        result = choose_decoder(data, size)(&(struct decoding){ data, size, 0, image, error, use });
    }
    if (result < 0)
        image_finish(image);
    return result;
}
