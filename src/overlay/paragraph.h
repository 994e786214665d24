/* One paragraph of text to rows of glyphs: its directions, fonts, line breaks and shapes. */
#pragma once

#include "overlay/fonts.h"

struct glyph {
    struct font_face *face; /* NULL: the stroke font */
    uint32_t id;
    struct point2 offset; /* from the left end of its line's baseline */
};

/* A zeroed one is empty. It keeps its memory from one text to the next. */
struct paragraph {
    ARRAY(uint32_t) code_points;
    ARRAY(struct letter) letters;
    ARRAY(struct run) runs;
    hb_buffer_t *buffer;
    float size;
    bool right_to_left;
    ARRAY(struct glyph) glyphs; /* of each line that has been shaped, from left to right */
};

/* The letters of one line, and the first that is left for the next. */
struct line_span {
    size_t first, end, next;
};

void paragraph_finish(struct paragraph *paragraph);

/* Takes `length` bytes of UTF-8 with no line ends, and measures them. The fonts must be locked
 * from here until the glyphs have been drawn. */
int paragraph_set(struct paragraph *paragraph, struct fonts *fonts, struct font_family *family,
                  float size, const char *text, size_t length);
/* The longest line from `first` that fits. A word is only cut if it cannot fit on its own. */
struct line_span paragraph_break(const struct paragraph *paragraph, size_t first, float width);
/* Appends a line's glyphs. */
int paragraph_shape(struct paragraph *paragraph, struct line_span line, float *width);
