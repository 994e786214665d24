#include <png.h>
#include <string.h>
#include <unistd.h>

#include "base/pixels.h"
#include "cli/program.h"
#include "harness.h"

enum { SIDE = 64 };

static struct rect read_outline(const char *name)
{
    uint32_t pixels[SIDE][SIDE];
    png_image image = { .version = PNG_IMAGE_VERSION };
    ck_assert_msg(png_image_begin_read_from_file(&image, name), "%s: %s", name, image.message);
    ck_assert_uint_eq(image.width, SIDE);
    ck_assert_uint_eq(image.height, SIDE);
    image.format = PNG_FORMAT_BGRA;
    ck_assert(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    struct rect outline = { 0 };
    for (int32_t y = 0; y < SIDE; y++)
        for (int32_t x = 0; x < SIDE; x++)
            if (pixels[y][x] >> 24)
                outline = rect_unite(outline, (struct rect){ x, y, x + 1, y + 1 });
    return outline;
}

static const char *const subjects[] = {
    "nodes: [{shape: box, size: [8, 1, 1]}]",
    "nodes: [{shape: box, size: [1, 8, 1]}]\ncamera: {projection: isometric}",
    /* It is a speck in the room that its motion takes. */
    ("nodes: [{shape: box, size: [3, 1, 1], animate: {keys: [{time: 0, translate: [0, 0, 0]},"
     " {time: 1, translate: [60, 40, 0]}]}}]"),
};

LOOP_TEST(a_thumbnail_is_filled_by_its_model_and_clear_around_it, COUNT_OF(subjects))
{
    scratch_write_text("model.yaml", subjects[_i]);
    const struct program_result outcome = run_vitrine("thumbnail model.yaml --size 64 -o icon");
    ck_assert_str_eq(outcome.err, "");
    const struct rect outline = read_outline("icon");
    const int32_t width = outline.x1 - outline.x0, height = outline.y1 - outline.y0;
    ck_assert_int_ge(MAX(width, height), SIDE - 4);
    ck_assert_int_le(MIN(width, height), SIDE * 3 / 4);
    ck_assert_int_le(abs(outline.x0 + outline.x1 - SIDE), 2);
    ck_assert_int_le(abs(outline.y0 + outline.y1 - SIDE), 2);
}
END_TEST

TEST(a_file_with_nothing_to_see_gets_no_thumbnail)
{
    scratch_write_text("empty.yaml", "nodes: []");
    const struct program_result outcome = run_vitrine("thumbnail empty.yaml -o icon.png");
    ck_assert_int_eq(outcome.status, 1);
    ck_assert_ptr_nonnull(strstr(outcome.err, "empty.yaml: there is nothing to see"));
    ck_assert_int_ne(access("icon.png", F_OK), 0);
}
