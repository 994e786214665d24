/* These need DejaVu Sans, which has Latin, Greek, Hebrew and Arabic. */
#include "overlay/text.h"
#include "harness.h"
#include "overlay/stroke_font.h"

static struct fonts *fonts;
static struct typesetter typesetter;
static struct bitmap bitmap;

enum { SIZE = 20, PITCH = 28 };

static struct text_block draw_in(const char *font, const char *text, int32_t width)
{
    fonts = fonts ?: fonts_create();
    const struct text_style style = { font, false, SIZE, width, 1000, ALIGN_AUTO, 0xffffffff };
    struct text_block block;
    ck_assert_int_eq(typesetter_draw(&typesetter, fonts, text, &style, &bitmap, &block), 0);
    return block;
}

static struct text_block draw(const char *text, int32_t width)
{
    return draw_in("DejaVu Sans", text, width);
}

static void finish(void)
{
    typesetter_finish(&typesetter);
    bitmap_finish(&bitmap);
    fonts_destroy(fonts);
    typesetter = (struct typesetter){ 0 };
    fonts = NULL;
}

static uint32_t glyph_at(size_t index)
{
    ck_assert_uint_lt(index, typesetter.paragraph.glyphs.count);
    return typesetter.paragraph.glyphs.items[index].id;
}

static double ink_in(struct rect area)
{
    double sum = 0;
    area = rect_intersect(area, (struct rect){ 0, 0, bitmap.width, bitmap.height });
    for (int32_t y = area.y0; y < area.y1; y++)
        for (int32_t x = area.x0; x < area.x1; x++)
            sum += (bitmap.pixels[y * bitmap.width + x] >> 24) / 255.0;
    return sum;
}

/* Each of `pieces` is one letter, drawn alone to learn its glyph. */
static void assert_glyphs(const char *text, const char *const *pieces, size_t count)
{
    uint32_t expected[16];
    for (size_t i = 0; i < count; i++) {
        draw(pieces[i], 1000);
        expected[i] = glyph_at(0);
        ck_assert_uint_ne(expected[i], 0);
    }
    draw(text, 1000);
    ck_assert_uint_eq(typesetter.paragraph.glyphs.count, count);
    for (size_t i = 0; i < count; i++)
        ck_assert_msg(glyph_at(i) == expected[i], "glyph %zu of \"%s\"", i, text);
}

#define ASSERT_GLYPHS(text, ...)                         \
    assert_glyphs(text, (const char *[]){ __VA_ARGS__ }, \
                  COUNT_OF(((const char *[]){ __VA_ARGS__ })))

#define ALEF "\u05d0"
#define BET "\u05d1"
#define GIMEL "\u05d2"

TEST(mixed_directions_come_out_in_visual_order)
{
    ASSERT_GLYPHS("a" ALEF BET "z", "a", BET, ALEF, "z");
    ASSERT_GLYPHS(ALEF "12" BET, BET, "1", "2", ALEF);
    ASSERT_GLYPHS(ALEF "(" BET ")xy" GIMEL "!", "!", GIMEL, "x", "y", "(", BET, ")", ALEF);
    finish();
}

/* Unicode keeps the joined forms as characters too. */
TEST(arabic_joins_and_accents_combine)
{
    ASSERT_GLYPHS("\u0628\u0628\u0628", "\ufe90", "\ufe92", "\ufe91");
    ASSERT_GLYPHS("e\u0301\u03b1\u0301", "\u00e9", "\u03ac");
    finish();
}

/* Each character of DejaVu Sans Mono is 1233/2048 of the size wide. */
TEST(lines_break_between_words_and_inside_only_when_they_must)
{
    const double advance = SIZE * 1233.0 / 2048;
    static const struct {
        const char *text;
        int columns, widest, lines;
    } cases[] = {
        { "one two three", 13, 13, 1 }, { "one two three", 12, 7, 2 }, { "one two three", 6, 5, 3 },
        { "abcdefghij", 4, 4, 3 },      { "well-known", 8, 5, 2 },     { "a\n\nbb\n", 9, 2, 3 },
        { "10\u00a0kg net", 6, 5, 2 },  { "a\r\nb", 9, 1, 2 },
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct text_block block =
            draw_in("DejaVu Sans Mono", cases[i].text, (int32_t)(cases[i].columns * advance + 2));
        ck_assert_msg(block.height == cases[i].lines * PITCH, "case %zu: height %d", i,
                      block.height);
        ck_assert_double_eq_tol(block.width, cases[i].widest * advance, 1.2);
    }
    finish();
}

TEST(right_to_left_lines_keep_to_the_right)
{
    const struct text_block block = draw(ALEF ALEF ALEF ALEF ALEF ALEF " " BET, 85);
    const int32_t middle = bitmap.width / 2, top = block.margin + PITCH;
    ck_assert_int_eq(block.height, 2 * PITCH);
    ck_assert_double_eq(ink_in((struct rect){ 0, top, middle, top + PITCH }), 0);
    ck_assert_double_gt(ink_in((struct rect){ middle, top, bitmap.width, top + PITCH }), 10);
    finish();
}

/* DejaVu Sans Mono lacks Hebrew. */
TEST(missing_letters_come_from_another_font)
{
    draw_in("DejaVu Sans Mono", "a" ALEF "b", 1000);
    const struct glyph *glyphs = typesetter.paragraph.glyphs.items;
    ck_assert_uint_ne(glyph_at(1), 0);
    ck_assert_ptr_ne(glyphs[0].face, glyphs[1].face);
    ck_assert_ptr_eq(glyphs[0].face, glyphs[2].face);
    finish();
}

/* The breaks hold with or without a font for it. A full stop may not begin a line. */
TEST(chinese_breaks_between_any_two_characters_but_not_before_a_stop)
{
    const int32_t three = draw("\u4e00\u4e8c\u4e09", 1000).width;
    ck_assert_int_eq(draw("\u4e00\u4e8c\u4e09\u56db\u4e94", three).height, 2 * PITCH);
    const struct text_block block = draw("\u4e00\u4e8c\u4e09\u3002", three);
    ck_assert_int_eq(block.height, 2 * PITCH);
    ck_assert_int_lt(block.width, three);
    finish();
}

TEST(stray_bytes_show_as_replacement_characters)
{
    ASSERT_GLYPHS("a\xff\x1b"
                  "b",
                  "a", "\ufffd", "b");
    finish();
}

#define FLAG "\U0001f1eb\U0001f1f7"

TEST(lines_break_between_flags_and_not_within_them)
{
    const int32_t one = draw(FLAG, 1000).width;
    const struct text_block block = draw(FLAG FLAG FLAG, one * 7 / 4);
    ck_assert_int_eq(block.height, 3 * PITCH);
    ck_assert_int_eq(block.width, one);
    finish();
}

TEST(a_noncharacter_does_not_end_the_text)
{
    ASSERT_GLYPHS("a\xef\xbf\xbf"
                  "b",
                  "a", "\ufffd", "b");
    finish();
}

TEST(without_any_font_ascii_still_shows)
{
    setenv("FONTCONFIG_FILE", SOURCE_DIR "/tests/overlay/no-fonts.conf", 1);
    for (int letter = '!'; letter <= '~'; letter++) {
        const struct text_block block = draw((char[]){ (char)letter, 0 }, 1000);
        ck_assert_ptr_null(typesetter.paragraph.glyphs.items[0].face);
        ck_assert_double_eq_tol(block.width, SIZE * STROKE_FONT_ADVANCE, 1);
        ck_assert_double_gt(ink_in((struct rect){ 0, 0, 100, 100 }), 1.5);
    }
    unsetenv("FONTCONFIG_FILE");
    finish();
}
