/* A frame's list of sprites, and the limit on their bitmaps. */
#include <errno.h>

#include "overlay/widgets.h"

/* Bitmaps may cover this many pixels at a time: 256 MB, or eight 4K screens. */
enum { MAX_PIXELS = 64 << 20 };

int overlay_spend(struct overlay *overlay, const struct bitmap *bitmap)
{
    overlay->pixels_used += bitmap->capacity;
    return overlay->pixels_used > MAX_PIXELS ? -E2BIG : 0;
}

int overlay_add_sprite(struct overlay *overlay, const struct bitmap *bitmap, int32_t x, int32_t y,
                       float opacity)
{
    const uint8_t level = (uint8_t)lroundf(opacity * 255);
    const int32_t top = MAX(y, overlay->clip.y0),
                  bottom = MIN(y + bitmap->height, overlay->clip.y1);
    if (bitmap->width == 0 || level == 0 || top >= bottom)
        return 0;
    struct sprite *sprite = ARRAY_APPEND(&overlay->sprites);
    if (!sprite)
        return -ENOMEM;
    sprite->area = (struct rect){ x, top, x + bitmap->width, bottom };
    sprite->pixels = bitmap->pixels + (size_t)(top - y) * (size_t)bitmap->width;
    sprite->opacity = level;
    sprite->revision = bitmap->key;
    return 0;
}

int overlay_add_fill(struct overlay *overlay, struct rect area, uint32_t color)
{
    struct sprite *sprite = ARRAY_APPEND(&overlay->sprites);
    if (!sprite)
        return -ENOMEM;
    *sprite = (struct sprite){ .area = area, .fill = color, .opacity = UINT8_MAX };
    return 0;
}
