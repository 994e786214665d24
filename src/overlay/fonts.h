/* Installed fonts: fontconfig finds them, FreeType draws them and HarfBuzz shapes with them.
 * Everything here needs the lock. */
#pragma once

#include <hb.h>

#include "overlay/overlay.h"
#include "overlay/polygon.h"

struct face;
/* The faces that come nearest to a family and weight, best first. */
struct family;

void fonts_lock(struct fonts *fonts);
void fonts_unlock(struct fonts *fonts);

/* A NULL name gives the system's sans-serif. Valid until the next call; NULL if there are no fonts
 * to be had. */
struct family *fonts_find_family(struct fonts *fonts, const char *name, bool bold);
/* The best face that has this character, or else the best of all. It lasts as long as the fonts.
 * NULL if none can be read. */
struct face *fonts_find_face(struct fonts *fonts, struct family *family, uint32_t code_point);

bool face_has(const struct face *face, uint32_t code_point);
/* Sets the size, in pixels to the em, and gives a font that measures in 64ths of a pixel. */
hb_font_t *face_set_size(struct face *face, float size);
void face_draw_glyph(struct face *face, uint32_t glyph, struct point origin, uint32_t color,
                     struct bitmap *bitmap);
