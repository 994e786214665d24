/* Small pictures in the form that sprites take: premultiplied sRGB 0xaarrggbb, packed rows. */
#pragma once

#include "base/color.h"
#include "base/pixels.h"
#include "scene/image.h"

/* A zeroed one is empty. */
struct bitmap {
    int32_t width, height;
    uint32_t *pixels;
    size_t capacity; /* in pixels; it only grows */
    uint64_t key;    /* its owner's hash of what it shows; 0: nothing yet */
};

/* Makes it transparent, at a new size, with no key. */
int bitmap_reset(struct bitmap *bitmap, int32_t width, int32_t height);
void bitmap_finish(struct bitmap *bitmap);

/* Gives it its key if painting it gave a `result` of 0, and passes that on. */
static inline int bitmap_stamp(struct bitmap *bitmap, uint64_t key, int result)
{
    bitmap->key = result == 0 ? key : 0;
    return result;
}

/* Lays `color` over part of a row, in proportion to its coverage. What is outside is cut off. */
void bitmap_blend_row(struct bitmap *bitmap, int32_t x, int32_t y, const uint8_t *coverage,
                      int32_t count, uint32_t color);

/* Becomes the part `window` of an image that has been scaled to `width` by `height`. */
int bitmap_resample(struct bitmap *bitmap, const struct image *image, int32_t width, int32_t height,
                    struct rect window);

uint32_t pixel_from_color(struct color color, float opacity);

/* Multiplies each channel by factor / 255, rounding to the nearest. */
static inline uint32_t pixel_scale(uint32_t pixel, uint32_t factor)
{
    const uint32_t mask = 0x00ff00ff, half = 0x00800080;
    const uint32_t even = (pixel & mask) * factor + half, odd = (pixel >> 8 & mask) * factor + half;
    return ((even + (even >> 8 & mask)) >> 8 & mask) | ((odd + (odd >> 8 & mask)) & ~mask);
}

static inline uint32_t pixel_over(uint32_t top, uint32_t bottom)
{
    return top + pixel_scale(bottom, 255 - (top >> 24));
}
