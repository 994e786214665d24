#include "kiosk/paint/test_pattern.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "base/hash.h"
#include "overlay/overlay.h"

enum { SQUARES_ACROSS = 16 }; /* the shorter side of the canvas */

static const uint32_t GROUND = 0xff14181e, GRID = 0xff4a5462, DIAGONALS = 0xffffc83c,
                      CIRCLES = 0xff3cc8ff, WHITE = 0xffffffff;

/* How far a coordinate is from the nearest whole number of steps. */
static float off_step(float place, float step)
{
    return fabsf(place - step * rintf(place / step));
}

static uint32_t stroke(uint32_t below, uint32_t color, float distance, float half_width)
{
    const float coverage = half_width + 0.5f - distance;
    return coverage > 0 ? pixel_over(pixel_scale(color, (uint32_t)(255 * MIN(coverage, 1))), below)
                        : below;
}

/* From the middle of the canvas. An error in a bezel's width shows as a step in the diagonals,
 * which do not cross on the middle lines, where a bezel is most likely to be. */
static uint32_t color_at(float x, float y, float square)
{
    const float half_width = MAX(square / 96, 0.6f);
    const float diagonal =
        MIN(off_step(x + y, 4 * square), off_step(x - y + 2 * square, 4 * square));
    uint32_t color =
        stroke(GROUND, GRID, MIN(off_step(x, square), off_step(y, square)), half_width);
    color = stroke(color, CIRCLES, off_step(sqrtf(x * x + y * y), 3.5f * square), half_width);
    return stroke(color, DIAGONALS, diagonal * (float)M_SQRT1_2, half_width);
}

static int draw_lines(struct bitmap *bitmap, const struct layout *layout)
{
    const uint64_t key = hash_bytes(1, layout, sizeof *layout);
    if (bitmap->key == key)
        return 0;
    const struct rect area = layout->picture;
    const int result = bitmap_reset(bitmap, rect_width(area), rect_height(area));
    const float square = (float)MIN(layout->width, layout->height) / SQUARES_ACROSS;
    uint32_t *pixel = bitmap->pixels;
    for (int32_t y = area.y0; !result && y < area.y1; y++)
        for (int32_t x = area.x0; x < area.x1; x++)
            *pixel++ = color_at((float)(2 * x + 1 - layout->width) / 2,
                                (float)(2 * y + 1 - layout->height) / 2, square);
    return bitmap_stamp(bitmap, key, result);
}

static struct sprite sprite_at(const struct bitmap *bitmap, int32_t x, int32_t y)
{
    return (struct sprite){ { x, y, x + bitmap->width, y + bitmap->height },
                            bitmap->pixels,
                            .opacity = 255,
                            .revision = bitmap->key };
}

/* `size` is a share of the area's shorter side, and `middle` one of its height. Without a font the
 * lines are still of use, so a failure only leaves the text out. */
static struct sprite write_text(struct test_pattern *pattern, struct bitmap *bitmap,
                                const char *text, struct rect area, float size, float middle)
{
    const struct text_style style = {
        .bold = true,
        .size = size * (float)MIN(rect_width(area), rect_height(area)),
        .max_width = rect_width(area),
        .max_height = rect_height(area),
        .align = ALIGN_CENTER,
        .color = WHITE,
        .halo = 0xff000000,
    };
    const uint64_t key = hash_bytes(hash_bytes(1, &area, sizeof area), text, strlen(text));
    struct text_block block;
    if (bitmap->key != key && bitmap_stamp(bitmap, key,
                                           typesetter_draw(&pattern->typesetter, pattern->fonts,
                                                           text, &style, bitmap, &block)))
        return (struct sprite){ 0 };
    return sprite_at(bitmap, (area.x0 + area.x1 - bitmap->width) / 2,
                     area.y0 + (int32_t)(middle * (float)rect_height(area)) - bitmap->height / 2);
}

static struct sprite *add_label(struct test_pattern *pattern, const struct layout *layout,
                                const struct pattern_label *label, size_t index,
                                struct sprite *sprites)
{
    const struct rect area = label->place.area;
    const struct rect edges[] = { { area.x0, area.y0, area.x1, area.y0 + 2 },
                                  { area.x0, area.y1 - 2, area.x1, area.y1 },
                                  { area.x0, area.y0, area.x0 + 2, area.y1 },
                                  { area.x1 - 2, area.y0, area.x1, area.y1 } };
    for (size_t i = 0; i < COUNT_OF(edges); i++)
        *sprites++ = (struct sprite){ edges[i], .fill = WHITE, .opacity = 255 };
    char text[256];
    snprintf(text, sizeof text, "%u", label->number);
    *sprites++ = write_text(pattern, &pattern->numbers[index], text, area, 0.4f, 0.42f);
    snprintf(text, sizeof text, "%.64s%s%dx%d\norigin %d,%d\ncanvas %dx%d", label->name ?: "",
             label->name ? "\n" : "", label->place.width, label->place.height, area.x0, area.y0,
             layout->width, layout->height);
    *sprites++ = write_text(pattern, &pattern->captions[index], text, area, 0.05f, 0.76f);
    return sprites;
}

static bool mirrors_an_earlier(const struct pattern_label *labels, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (rect_equal(labels[i].place.area, labels[index].place.area))
            return true;
    return false;
}

int test_pattern_build(struct test_pattern *pattern, const struct layout *layout,
                       const struct pattern_label *labels, size_t count, int32_t screen,
                       struct sprite sprites[TEST_PATTERN_MAX_SPRITES])
{
    pattern->fonts = pattern->fonts ?: fonts_create();
    if (!pattern->fonts || draw_lines(&pattern->lines, layout))
        return -ENOMEM;
    struct sprite *end = sprites;
    *end++ = sprite_at(&pattern->lines, layout->picture.x0, layout->picture.y0);
    for (size_t i = 0; i < count; i++)
        if (screen == NONE ? !mirrors_an_earlier(labels, i) : (int32_t)i == screen)
            end = add_label(pattern, layout, &labels[i], i, end);
    return (int)(end - sprites);
}

void test_pattern_finish(struct test_pattern *pattern)
{
    if (!pattern->fonts)
        return;
    for (size_t i = 0; i < MAX_SCREENS; i++) {
        bitmap_finish(&pattern->numbers[i]);
        bitmap_finish(&pattern->captions[i]);
    }
    bitmap_finish(&pattern->lines);
    typesetter_finish(&pattern->typesetter);
    fonts_destroy(pattern->fonts);
    *pattern = (struct test_pattern){ 0 };
}

/* Bezels are far narrower than screens, so as many fit as there are, and they are evenly spread. */
static int32_t rank_along(int32_t start, int32_t size, int32_t whole, int32_t *count)
{
    *count = MAX(whole / size, 1);
    const long rank = *count > 1 ? lround((double)start * (*count - 1) / (whole - size)) : 0;
    return (int32_t)MIN(rank, *count - 1);
}

uint32_t test_pattern_wall_number(const struct layout *layout, struct rect area)
{
    int32_t columns, rows;
    const int32_t column = rank_along(area.x0, rect_width(area), layout->width, &columns);
    const int32_t row = rank_along(area.y0, rect_height(area), layout->height, &rows);
    return (uint32_t)(row * columns + column + 1);
}
