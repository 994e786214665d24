/* Wrapped, aligned text to a bitmap. */
#pragma once

#include "overlay/paragraph.h"
#include "scene/exhibit.h"

/* Lengths are pixels. */
struct text_style {
    const char *font; /* may be NULL */
    bool bold;
    float size;
    int32_t max_width, max_height; /* lines below the height are left out */
    enum align align;              /* ALIGN_AUTO follows each paragraph's direction */
    uint32_t color;
    uint32_t halo; /* a soft glow behind it, or 0 */
    int32_t paragraph_gap;
};

/* The box around the lines. The bitmap reaches `margin` beyond it, for tall accents and tails. */
struct text_block {
    int32_t width, height, margin;
    bool right_to_left; /* its first paragraph */
    bool is_cut;        /* lines were left out */
};

/* Working memory. A zeroed one is empty. */
struct typesetter {
    struct paragraph paragraph;
    ARRAY(struct text_line) lines;
    bool is_cut;
    struct scan_polygon polygon;
    ARRAY(uint8_t) blurs;
};

void typesetter_finish(struct typesetter *typesetter);
int typesetter_draw(struct typesetter *typesetter, struct fonts *fonts, const char *text,
                    const struct text_style *style, struct bitmap *bitmap,
                    struct text_block *block);

/* As typesetter_draw, but it draws nothing. */
int typesetter_measure(struct typesetter *typesetter, struct fonts *fonts, const char *text,
                       const struct text_style *style, struct text_block *block);

/* How far in something starts that is `spare` narrower than its room. */
static inline int32_t align_offset(enum align align, int32_t spare)
{
    return align == ALIGN_RIGHT ? spare : align == ALIGN_CENTER ? spare / 2 : 0;
}
