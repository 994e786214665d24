/* What the renderer, the overlay and the display agree on: memory that holds a picture. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/macros.h"

enum { MAX_PICTURE_SIDE = 16384 };

/* Whole pixels; the far edges are exclusive. */
struct rect {
    int32_t x0, y0, x1, y1;
};

static inline int32_t rect_width(struct rect rect)
{
    return rect.x1 - rect.x0;
}

static inline int32_t rect_height(struct rect rect)
{
    return rect.y1 - rect.y0;
}

static inline bool rect_is_empty(struct rect rect)
{
    return rect.x0 >= rect.x1 || rect.y0 >= rect.y1;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
    return a.x0 == b.x0 && a.y0 == b.y0 && a.x1 == b.x1 && a.y1 == b.y1;
}

static inline bool rect_contains(struct rect rect, int32_t x, int32_t y)
{
    return x >= rect.x0 && x < rect.x1 && y >= rect.y0 && y < rect.y1;
}

static inline struct rect rect_intersect(struct rect a, struct rect b)
{
    return (struct rect){ MAX(a.x0, b.x0), MAX(a.y0, b.y0), MIN(a.x1, b.x1), MIN(a.y1, b.y1) };
}

static inline struct rect rect_unite(struct rect a, struct rect b)
{
    if (rect_is_empty(a) || rect_is_empty(b))
        return rect_is_empty(a) ? b : a;
    return (struct rect){ MIN(a.x0, b.x0), MIN(a.y0, b.y0), MAX(a.x1, b.x1), MAX(a.y1, b.y1) };
}

struct pixel_channel {
    uint8_t shift, bits;
};

/* A little-endian word of 1 to 4 bytes. Channels of under 8 bits are dithered. With an alpha
 * channel the background is left out, and colours are not premultiplied. */
struct pixel_format {
    uint8_t bytes;
    struct pixel_channel red, green, blue, alpha;
};

#define PIXEL_FORMAT_XRGB8888 ((struct pixel_format){ 4, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 0, 0 } })
#define PIXEL_FORMAT_ARGB8888 ((struct pixel_format){ 4, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 24, 8 } })
#define PIXEL_FORMAT_XBGR8888 ((struct pixel_format){ 4, { 0, 8 }, { 8, 8 }, { 16, 8 }, { 0, 0 } })
#define PIXEL_FORMAT_RGB888 ((struct pixel_format){ 3, { 16, 8 }, { 8, 8 }, { 0, 8 }, { 0, 0 } })
#define PIXEL_FORMAT_BGR888 ((struct pixel_format){ 3, { 0, 8 }, { 8, 8 }, { 16, 8 }, { 0, 0 } })
#define PIXEL_FORMAT_BGR565 ((struct pixel_format){ 2, { 0, 5 }, { 5, 6 }, { 11, 5 }, { 0, 0 } })
#define PIXEL_FORMAT_RGB565 ((struct pixel_format){ 2, { 11, 5 }, { 5, 6 }, { 0, 5 }, { 0, 0 } })

/* Clockwise quarter turns of the picture on its way into a buffer. */
enum rotation { ROTATE_0, ROTATE_90, ROTATE_180, ROTATE_270 };

struct framebuffer {
    void *pixels;          /* often write-combined: never read */
    int32_t width, height; /* of the memory, whatever the rotation */
    size_t pitch;          /* bytes from one row to the next */
    struct pixel_format format;
};

/* A flat piece of overlay, laid over the picture before it is rotated. */
struct sprite {
    struct rect area;       /* may reach off the screen */
    const uint32_t *pixels; /* premultiplied sRGB 0xaarrggbb, packed rows; NULL: all `fill` */
    uint32_t fill;
    uint8_t opacity;
    uint64_t revision; /* differs whenever what `pixels` holds does */
};
