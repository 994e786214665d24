#include <stdio.h>

#include <jpeglib.h>
#include <png.h>
#include <unistd.h>

#include "import/fixture.h"

static void put_png(const char *name, uint32_t format, const void *pixels, uint32_t width)
{
    scratch_enter();
    png_image png = { .version = PNG_IMAGE_VERSION, .width = width, .height = 1, .format = format };
    ck_assert(png_image_write_to_file(&png, name, 0, pixels, 0, NULL));
}

static void put_jpeg(const char *name, J_COLOR_SPACE space, int components, uint8_t *pixel)
{
    scratch_enter();
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = { .err = jpeg_std_error(&errors) };
    FILE *file = fopen(name, "w");
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    jpeg.image_width = jpeg.image_height = 1;
    jpeg.input_components = components;
    jpeg.in_color_space = space;
    jpeg_set_defaults(&jpeg);
    jpeg_set_quality(&jpeg, 100, TRUE);
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_scanlines(&jpeg, &pixel, 1);
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    fclose(file);
}

static void assert_pixel(const char *name, const uint8_t wanted[4])
{
    struct image image;
    struct error error = { "" };
    ck_assert_msg(image_load(&image, name, PICTURE_COLOR, NULL, &error) == 0, "%s", error.message);
    for (int channel = 0; channel < 4; channel++)
        ck_assert_int_le(abs(image.pixels[0][channel] - wanted[channel]), 1);
    image_finish(&image);
}

static const char *picture_refusal(const char *name)
{
    static struct error error;
    struct image image;
    ck_assert_int_lt(image_load(&image, name, PICTURE_RADIANCE, NULL, &error), 0);
    return error.message;
}

TEST(every_layout_becomes_rgba_whatever_the_name)
{
    put_png("a.jpg", PNG_FORMAT_GA, (uint8_t[]){ 50, 60 }, 1);
    assert_pixel("a.jpg", (uint8_t[]){ 50, 50, 50, 60 });
    put_png("a", PNG_FORMAT_LINEAR_RGB, (uint16_t[]){ 0x1010, 0x8080, 0xffff }, 1);
    assert_pixel("a", (uint8_t[]){ 0x10, 0x80, 0xff, 0xff });
    put_jpeg("a.png", JCS_RGB, 3, (uint8_t[]){ 200, 100, 50 });
    assert_pixel("a.png", (uint8_t[]){ 200, 100, 50, 255 });
    put_jpeg("a.png", JCS_GRAYSCALE, 1, (uint8_t[]){ 90 });
    assert_pixel("a.png", (uint8_t[]){ 90, 90, 90, 255 });
    put_jpeg("a.png", JCS_CMYK, 4, (uint8_t[]){ 255, 0, 102, 100 });
    assert_pixel("a.png", (uint8_t[]){ 100, 0, 40, 255 });
}

TEST(radiance_is_kept_only_where_it_is_wanted)
{
    put("a.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x84");
    struct image image;
    ck_assert_int_eq(image_load(&image, "a.hdr", PICTURE_RADIANCE, NULL, NULL), 0);
    ASSERT_VEC3(vec3_from_floats(image.radiance[0]), 8, 4, 2);
    image_finish(&image);
    assert_pixel("a.hdr", (uint8_t[]){ 255, 255, 255, 255 });
}

#define RADIANCE_ROW "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n"

LOOP_TEST(radiance_that_is_cut_short_is_refused_at_once, 2)
{
    static const char runs[] = RADIANCE_ROW "\2\2\0\x08\x88\x80\x88\x40\x88\x20\x87\x84\1\x84";
    static const char plain[sizeof RADIANCE_ROW + 32] = RADIANCE_ROW "\x80\x40\x20\x84";
    const size_t size = (_i ? sizeof runs : sizeof plain) - 1;
    put_bytes("a.hdr", _i ? runs : plain, size);
    struct image image;
    ck_assert_int_eq(image_load(&image, "a.hdr", PICTURE_RADIANCE, NULL, NULL), 0);
    ASSERT_VEC3(vec3_from_floats(image.radiance[0]), 8, 4, 2);
    image_finish(&image);
    for (size_t missing = 1; missing <= 3; missing++) {
        ck_assert_int_eq(truncate("a.hdr", (off_t)(size - missing)), 0);
        ASSERT_HOLDS(picture_refusal("a.hdr"), "cut short");
    }
    ck_assert_int_eq(truncate("a.hdr", (off_t)strlen(RADIANCE_ROW) - 1), 0);
    ASSERT_HOLDS(picture_refusal("a.hdr"), "a.hdr: ");
}

TEST(a_bad_picture_is_refused_with_its_cause)
{
    static const uint8_t row[TEXTURE_MAX_SIDE + 1];
    put_png("a.png", PNG_FORMAT_GRAY, row, sizeof row);
    ASSERT_HOLDS(picture_refusal("a.png"), "a.png: the picture is too large: 16385 x 1");
    put_png("a.png", PNG_FORMAT_GRAY, row, TEXTURE_MAX_SIDE);
    ck_assert_int_eq(truncate("a.png", 70), 0);
    ASSERT_HOLDS(picture_refusal("a.png"), "cut short");
    put("a.png", "DDS |");
    ASSERT_HOLDS(picture_refusal("a.png"), "DDS pictures cannot be read");
    ASSERT_HOLDS(picture_refusal("gone.png"), "gone.png: No such file");
}

TEST(a_model_does_without_a_damaged_texture)
{
    put_png("a.png", PNG_FORMAT_GRAY, (uint8_t[100]){ 1 }, 100);
    ck_assert_int_eq(truncate("a.png", 60), 0);
    put("a.mtl", "newmtl paint\nKd 0 0.5 0\nmap_Kd a.png\n");
    const struct scene *scene = load_text("a.obj", "mtllib a.mtl\n" BOX_VERTICES BOX_FACES);
    ASSERT_HOLDS(scene->warnings.items[0], "'a.png' is left out");
    ck_assert_uint_eq(scene->images.count, 0);
    ck_assert_int_eq(material_of(scene, 0)->maps[MAP_COLOR].image, NONE);
    ASSERT_COLOR(material_of(scene, 0)->color, 0, 0.5, 0);
}
