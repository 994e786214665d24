#include "overlay/seed_fill.h"
#include "harness.h"

#include <stdlib.h>

enum { WIDTH = 37, HEIGHT = 23 };

static void visit(const struct image *picture, bool *reached, int x, int y)
{
    if (x < 0 || y < 0 || x >= WIDTH || y >= HEIGHT || reached[y * WIDTH + x] ||
        picture->pixels[y * WIDTH + x][1] < 100)
        return;
    reached[y * WIDTH + x] = true;
    for (int i = 0; i < 4; i++)
        visit(picture, reached, x + (i == 0) - (i == 1), y + (i == 2) - (i == 3));
}

/* Floors vary within the tolerance, as in a scan; walls are far outside it. */
LOOP_TEST(fills_what_a_plain_recursion_reaches, 20)
{
    unsigned short random[3] = { 3, (unsigned short)_i, 9 };
    const struct seed seed = { _i, _i };
    struct image picture, mask;
    ck_assert_int_eq(image_init(&picture, WIDTH, HEIGHT), 0);
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        const bool is_wall = erand48(random) < 0.36 && i != seed.y * WIDTH + seed.x;
        const uint8_t green = is_wall ? 20 : (uint8_t)(220 + erand48(random) * 25);
        memcpy(picture.pixels[i], (uint8_t[]){ 200, green, 200, 255 }, 4);
    }
    bool reached[WIDTH * HEIGHT] = { 0 };
    visit(&picture, reached, seed.x, seed.y);

    struct rect bounds, expected = { 0 };
    ck_assert_int_eq(seed_fill(&picture, seed, 0.1F, &mask, &bounds), 0);
    int wrong = 0;
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        wrong += mask.pixels[i][3] != (reached[i] ? 255 : 0);
        if (reached[i])
            expected = rect_unite(
                expected, (struct rect){ i % WIDTH, i / WIDTH, i % WIDTH + 1, i / WIDTH + 1 });
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_mem_eq(&bounds, &expected, sizeof bounds);
    image_finish(&picture);
    image_finish(&mask);
}
