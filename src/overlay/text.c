#include "overlay/text.h"

#include <errno.h>

#include "overlay/stroke_font.h"

/* As shares of the size. They are the same for every font, so that a fallback cannot move a line.
 */
#define LINE_PITCH 1.4F
#define CAPITAL_HEIGHT 0.72F
#define OVERHANG 0.5F
#define HALO_RADIUS 0.12F

struct text_line {
    size_t glyph_end;
    int32_t width;
    bool right_to_left;
    int32_t gap; /* above it */
};

void typesetter_finish(struct typesetter *typesetter)
{
    paragraph_finish(&typesetter->paragraph);
    ARRAY_FINISH(&typesetter->lines);
    polygon_finish(&typesetter->polygon);
    ARRAY_FINISH(&typesetter->blurs);
}

static int add_lines(struct typesetter *typesetter, const struct text_style *style, size_t limit)
{
    struct paragraph *paragraph = &typesetter->paragraph;
    struct line_span span = { 0 };
    do {
        span = paragraph_break(paragraph, span.next, (float)style->max_width);
        float width;
        struct text_line *line = ARRAY_APPEND(&typesetter->lines);
        if (!line || paragraph_shape(paragraph, span, &width) < 0)
            return -ENOMEM;
        *line = (struct text_line){ paragraph->glyphs.count,
                                    (int32_t)fminf(ceilf(width), (float)style->max_width),
                                    paragraph->right_to_left };
    } while (span.next < paragraph->letters.count && typesetter->lines.count < limit);
    typesetter->is_cut = span.next < paragraph->letters.count;
    return 0;
}

static int set_lines(struct typesetter *typesetter, struct fonts *fonts, const char *text,
                     const struct text_style *style, int32_t pitch)
{
    struct font_family *family = fonts_find_family(fonts, style->font, style->bold);
    const size_t limit = (size_t)MAX(style->max_height / pitch, 1);
    typesetter->lines.count = typesetter->paragraph.glyphs.count = 0;
    int result = 0;
    bool follows_text = false; /* an empty line is a gap already */
    while (*text && result == 0 && typesetter->lines.count < limit) {
        const size_t length = strcspn(text, "\n"), first = typesetter->lines.count;
        result = paragraph_set(&typesetter->paragraph, fonts, family, style->size, text, length)
                     ?: add_lines(typesetter, style, limit);
        if (result == 0 && follows_text && length > 0)
            typesetter->lines.items[first].gap = style->paragraph_gap;
        follows_text = length > 0;
        text += length + (text[length] == '\n');
    }
    typesetter->is_cut |= *text != '\0';
    return result;
}

static int paint_lines(struct typesetter *typesetter, const struct text_style *style,
                       const struct text_block *block, int32_t pitch, struct bitmap *bitmap)
{
    int32_t baseline =
        block->margin + (int32_t)lroundf(((float)pitch + style->size * CAPITAL_HEIGHT) / 2);
    size_t next = 0;
    int result = 0;
    for (size_t i = 0; i < typesetter->lines.count; i++, baseline += pitch) {
        const struct text_line *line = &typesetter->lines.items[i];
        baseline += line->gap;
        const enum align align = style->align ?: line->right_to_left ? ALIGN_RIGHT : ALIGN_LEFT;
        const int32_t left = block->margin + align_offset(align, block->width - line->width);
        for (; next < line->glyph_end && result == 0; next++) {
            const struct glyph *glyph = &typesetter->paragraph.glyphs.items[next];
            const struct point2 origin = { (float)left + glyph->offset.x,
                                           (float)baseline + glyph->offset.y };
            if (glyph->face) {
                face_draw_glyph(glyph->face, glyph->id, origin, style->color, bitmap);
            } else {
                stroke_font_add(&typesetter->polygon, glyph->id, origin, style->size);
                result = polygon_fill(&typesetter->polygon, bitmap, style->color);
            }
        }
    }
    return result;
}

/* A box blur along each row, written out as columns, so that the next one runs the other way. */
static void blur_and_transpose(const uint8_t *in, uint8_t *out, int32_t width, int32_t height,
                               int32_t radius)
{
    const uint32_t scale = 65536 / (uint32_t)(2 * radius + 1);
    for (int32_t y = 0; y < height; y++, in += width) {
        uint32_t sum = 0;
        for (int32_t x = -radius; x < width; x++) {
            sum += x + radius < width ? in[x + radius] : 0;
            if (x >= 0)
                out[(size_t)x * (size_t)height + (size_t)y] = (uint8_t)(sum * scale >> 16);
            sum -= x >= radius ? in[x - radius] : 0;
        }
    }
}

/* It keeps text readable when the model moves in behind it. */
static int add_halo(struct typesetter *typesetter, const struct text_style *style,
                    struct bitmap *bitmap)
{
    const size_t count = (size_t)bitmap->width * (size_t)bitmap->height;
    if (!style->halo || count == 0)
        return 0;
    if (!ARRAY_RESERVE(&typesetter->blurs, 2 * count))
        return -ENOMEM;
    uint8_t *rows = typesetter->blurs.items, *columns = rows + count;
    for (size_t i = 0; i < count; i++)
        rows[i] = (uint8_t)(bitmap->pixels[i] >> 24);
    const int32_t radius = (int32_t)ceilf(style->size * HALO_RADIUS);
    for (int pass = 0; pass < 2; pass++) {
        blur_and_transpose(rows, columns, bitmap->width, bitmap->height, radius);
        blur_and_transpose(columns, rows, bitmap->height, bitmap->width, radius);
    }
    for (size_t i = 0; i < count; i++)
        bitmap->pixels[i] =
            pixel_over(bitmap->pixels[i], pixel_scale(style->halo, MIN(rows[i] * 3U, 255)));
    return 0;
}

static struct text_block measure(const struct typesetter *typesetter, float size, int32_t pitch)
{
    const struct text_line *lines = typesetter->lines.items;
    const size_t count = typesetter->lines.count;
    struct text_block block = { .height = (int32_t)count * pitch,
                                .margin = (int32_t)ceilf(size * OVERHANG),
                                .right_to_left = count > 0 && lines[0].right_to_left,
                                .is_cut = typesetter->is_cut };
    for (size_t i = 0; i < count; i++) {
        block.width = MAX(block.width, lines[i].width);
        block.height += lines[i].gap;
    }
    return block;
}

int typesetter_measure(struct typesetter *typesetter, struct fonts *fonts, const char *text,
                       const struct text_style *style, struct text_block *block)
{
    const int32_t pitch = (int32_t)ceilf(style->size * LINE_PITCH);
    fonts_lock(fonts);
    const int result = set_lines(typesetter, fonts, text, style, pitch);
    fonts_unlock(fonts);
    *block = result == 0 ? measure(typesetter, style->size, pitch) : (struct text_block){ 0 };
    return result;
}

int typesetter_draw(struct typesetter *typesetter, struct fonts *fonts, const char *text,
                    const struct text_style *style, struct bitmap *bitmap, struct text_block *block)
{
    *block = (struct text_block){ 0 };
    if (!*text)
        return bitmap_reset(bitmap, 0, 0);
    const int32_t pitch = (int32_t)ceilf(style->size * LINE_PITCH);
    fonts_lock(fonts);
    int result = set_lines(typesetter, fonts, text, style, pitch);
    if (result == 0) {
        *block = measure(typesetter, style->size, pitch);
        const int32_t margins = 2 * block->margin;
        result = bitmap_reset(bitmap, block->width + margins, block->height + margins)
                     ?: paint_lines(typesetter, style, block, pitch, bitmap);
    }
    fonts_unlock(fonts);
    return result ?: add_halo(typesetter, style, bitmap);
}
