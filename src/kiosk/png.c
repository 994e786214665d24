#include "kiosk/png.h"

#include <errno.h>
#include <png.h>

/* Trying every filter at zlib's usual effort takes ten times as long, for a file a fifth smaller.
 */
enum { COMPRESSION_LEVEL = 2 };

static void on_error(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void write_picture(png_structp png, png_infop info, const struct framebuffer *picture)
{
    const bool alpha = picture->format.alpha.bits > 0;
    png_set_IHDR(png, info, (png_uint_32)picture->width, (png_uint_32)picture->height, 8,
                 alpha ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_set_compression_level(png, COMPRESSION_LEVEL);
    png_write_info(png, info);
    png_set_bgr(png);
    if (!alpha)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (int32_t y = 0; y < picture->height; y++)
        png_write_row(png, (png_const_bytep)picture->pixels + (size_t)y * picture->pitch);
    png_write_end(png, info);
}

static int try_to_write(png_structp png, png_infop info, const struct framebuffer *picture)
{
    if (setjmp(png_jmpbuf(png)))
        return errno ? -errno : -EIO;
    errno = 0;
    write_picture(png, info, picture);
    return 0;
}

int picture_write_png(FILE *stream, const struct framebuffer *picture)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    int result = -ENOMEM;
    if (info) {
        png_init_io(png, stream);
        result = try_to_write(png, info, picture);
    }
    png_destroy_write_struct(&png, &info);
    return result;
}
