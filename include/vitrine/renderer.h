/* Drawing into the caller's memory. See vitrine.h for the rules that hold throughout. */
#pragma once

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

struct vitrine_renderer;
struct vitrine_scene;

/* Little-endian words, named as in drm_fourcc.h. Colours are sRGB. */
enum vitrine_format {
    VITRINE_FORMAT_XRGB8888, /* the bytes are blue, green, red and one unused; the fastest */
    VITRINE_FORMAT_ARGB8888, /* with no background; alpha is not premultiplied */
    VITRINE_FORMAT_ABGR8888, /* likewise, with the bytes red, green, blue and alpha */
    VITRINE_FORMAT_BGR888,   /* the bytes are red, green and blue */
    VITRINE_FORMAT_RGB565    /* dithered */
};

/* `threads` counts the calling one; 0 means one for each CPU. The picture does not depend on it. */
struct vitrine_renderer *vitrine_renderer_create(int threads);
void vitrine_renderer_destroy(struct vitrine_renderer *renderer);

/* Draws the scene, with its overlay, as it is at a time: the picture that `vitrine render` gives.
 * Every pixel is written and none is read. Each side is from 1 to 16384, and `pitch` is the bytes
 * from one row to the next. Rows that start on multiples of 64 bytes are written fastest. */
int vitrine_renderer_draw(struct vitrine_renderer *renderer, struct vitrine_scene *scene,
                          double seconds, void *pixels, int width, int height, size_t pitch,
                          enum vitrine_format format);

#ifdef __cplusplus
}
#endif
