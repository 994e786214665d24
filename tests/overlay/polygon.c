#include "overlay/polygon.h"
#include "harness.h"

#include <math.h>

enum { SIDE = 40 };

static struct bitmap fill(struct scan_polygon *polygon)
{
    struct bitmap bitmap = { 0 };
    ck_assert_int_eq(bitmap_reset(&bitmap, SIDE, SIDE), 0);
    ck_assert_int_eq(polygon_fill(polygon, &bitmap, 0xffffffff), 0);
    polygon_finish(polygon);
    return bitmap;
}

static double total_area(struct bitmap bitmap)
{
    double area = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        area += (bitmap.pixels[i] >> 24) / 255.0;
    bitmap_finish(&bitmap);
    return area;
}

/* Sutherland and Hodgman: keeps the side of a line where sign * (coordinate - limit) >= 0. */
static int clip(double points[][2], int count, int axis, double limit, double sign)
{
    double kept[64][2];
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const double *a = points[i], *b = points[(i + 1) % count];
        const double da = sign * (a[axis] - limit), db = sign * (b[axis] - limit);
        if (da >= 0)
            memcpy(kept[kept_count++], a, sizeof kept[0]);
        if ((da >= 0) != (db >= 0)) {
            for (int k = 0; k < 2; k++)
                kept[kept_count][k] = a[k] + (b[k] - a[k]) * da / (da - db);
            kept_count++;
        }
    }
    memcpy(points, kept, (size_t)kept_count * sizeof kept[0]);
    return kept_count;
}

static double area_in_pixel(const struct point2 *corners, int count, int x, int y)
{
    double points[64][2], twice = 0;
    for (int i = 0; i < count; i++)
        memcpy(points[i], (double[]){ corners[i].x, corners[i].y }, sizeof points[i]);
    count = clip(points, clip(points, count, 0, x, 1), 0, x + 1, -1);
    count = clip(points, clip(points, count, 1, y, 1), 1, y + 1, -1);
    for (int i = 0; i < count; i++)
        twice +=
            points[i][0] * points[(i + 1) % count][1] - points[i][1] * points[(i + 1) % count][0];
    return fabs(twice) / 2;
}

/* Stars are concave, and these reach past every side of the bitmap. */
LOOP_TEST(each_pixel_is_covered_by_its_exact_area, 30)
{
    unsigned short seed[3] = { 7, (unsigned short)_i, 1 };
    enum { CORNERS = 9 };
    struct point2 corners[CORNERS];
    for (int i = 0; i < CORNERS; i++) {
        const double angle = (i + erand48(seed)) * 2 * M_PI / CORNERS * (_i % 2 ? 1 : -1);
        const double radius = 2 + erand48(seed) * SIDE * 0.8;
        corners[i] = (struct point2){ 20 + radius * cos(angle), 20 + radius * sin(angle) };
    }
    struct scan_polygon polygon = { 0 };
    for (int i = 0; i < CORNERS; i++)
        polygon_add_edge(&polygon, corners[i], corners[(i + 1) % CORNERS]);
    struct bitmap bitmap = fill(&polygon);
    double worst = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        worst = fmax(worst, fabs((bitmap.pixels[i] >> 24) -
                                 255 * area_in_pixel(corners, CORNERS, i % SIDE, i / SIDE)));
    ck_assert_double_le(worst, 0.52);
    bitmap_finish(&bitmap);
}

TEST(discs_lines_and_holes_have_their_areas)
{
    struct scan_polygon polygon = { 0 };
    polygon_add_disc(&polygon, (struct point2){ 20.3F, 19.6F }, 15);
    ck_assert_double_eq_tol(total_area(fill(&polygon)), M_PI * 15 * 15, 1.5);

    polygon_add_line(&polygon, (struct point2){ 5, 6 }, (struct point2){ 29, 24 }, 2.5F);
    ck_assert_double_eq_tol(total_area(fill(&polygon)), 30 * 2.5, 0.1);

    polygon_add_box(&polygon, (struct point2){ 2, 2 }, (struct point2){ 32, 22 }, 5, false);
    polygon_add_box(&polygon, (struct point2){ 10.5F, 8 }, (struct point2){ 20, 14 }, 0, true);
    ck_assert_double_eq_tol(total_area(fill(&polygon)), 600 - (4 - M_PI) * 25 - 9.5 * 6, 0.5);
}

TEST(pixels_are_scaled_to_the_nearest)
{
    int wrong = 0;
    for (uint32_t value = 0; value < 256; value++)
        for (uint32_t factor = 0; factor < 256; factor++)
            wrong += pixel_scale(value * 0x01010101, factor) !=
                     lround(value * factor / 255.0) * 0x01010101U;
    ck_assert_int_eq(wrong, 0);
}

TEST(clear_pixels_lend_no_colour_when_a_picture_is_reduced)
{
    struct image image;
    ck_assert_int_eq(image_init(&image, 32, 32), 0);
    for (int i = 0; i < 32 * 32; i++)
        memcpy(image.pixels[i], (i + i / 32) % 2 ? "\xff\0\0\xff" : "\0\xff\0\0", 4);
    struct bitmap bitmap = { 0 };
    ck_assert_int_eq(bitmap_resample(&bitmap, &image, 8, 8, (struct rect){ 3, 3, 4, 4 }), 0);
    ck_assert(bitmap.pixels[0] == 0x80800000 || bitmap.pixels[0] == 0x7f7f0000);
    ck_assert_int_eq(bitmap_resample(&bitmap, &image, 32, 32, (struct rect){ 0, 0, 2, 1 }), 0);
    ck_assert_uint_eq(bitmap.pixels[0], 0);
    ck_assert_uint_eq(bitmap.pixels[1], 0xffff0000);
    bitmap_finish(&bitmap);
    image_finish(&image);
}
