/* Installed fonts: fontconfig finds them, FreeType draws them and HarfBuzz shapes with them.
 * Everything here needs the lock. */
#pragma once

#include <hb.h>

#include "overlay/overlay.h"
#include "overlay/polygon.h"

struct font_face;
/* The faces that come nearest to a family and weight, best first. */
struct font_family;

void fonts_lock(struct fonts *fonts);
void fonts_unlock(struct fonts *fonts);

/* A NULL name gives the system's sans-serif. Valid until the next call; NULL if there are no fonts
 * to be had. */
struct font_family *fonts_find_family(struct fonts *fonts, const char *name, bool bold);
/* The best face that has this character, or else the best of all. It lasts as long as the fonts.
 * NULL if none can be read. */
struct font_face *fonts_find_face(struct fonts *fonts, struct font_family *family,
                                  uint32_t code_point);

/* Whether it, or a font that it falls back on, has this character. False for a NULL family. */
bool family_has(const struct font_family *family, uint32_t code_point);
/* The name of the font that stands in for a family that is not installed; otherwise NULL. */
const char *family_substitute(const struct font_family *family, const char *name);
/* Joiners, variation selectors and the like, which need no glyph. */
bool character_is_invisible(uint32_t code_point);

bool face_has(const struct font_face *face, uint32_t code_point);
/* Sets the size, in pixels to the em, and gives a font that measures in 64ths of a pixel. */
hb_font_t *face_set_size(struct font_face *face, float size);
void face_draw_glyph(struct font_face *face, uint32_t glyph, struct point2 origin, uint32_t color,
                     struct bitmap *bitmap);
