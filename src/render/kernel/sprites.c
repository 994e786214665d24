/* Lays the overlay's sprites over a tile. Like most 2D graphics it blends the encoded values,
 * which is what keeps text at the weight that its font intends. */
#include "render/kernel/tile.h"

/* Each byte times factor / 255, rounded. The factor is in both halves of a lane. */
INLINE vi scale_bytes(vi pixels, vh factor)
{
    const vh even = ((vh)pixels & 255) * factor + 128, odd = ((vh)pixels >> 8) * factor + 128;
    return (vi)((even + (even >> 8)) >> 8 | ((odd + (odd >> 8)) & 0xff00));
}

static void blend_row(uint32_t *to, const uint32_t *from, int32_t count,
                      const struct sprite *sprite)
{
    const vh opacity = both_halves(isplat(sprite->opacity));
    for (int32_t x = 0; x < count; x += LANES) {
        vi source = { 0 };
        if (!from)
            source = iselect(iless(lane_numbers(), isplat(count - x)),
                             isplat((int32_t)sprite->fill), source);
        else if (count - x >= LANES)
            source = iload(from + x);
        else
            memcpy(&source, from + x, (size_t)(count - x) * sizeof *from);
        source = scale_bytes(source, opacity);
        const vh through = both_halves((vi)(~(vu)source >> 24));
        istore(to + x, source + scale_bytes(iload(to + x), through));
    }
}

bool sprites_touch(struct rect area, const struct frame_request *request)
{
    for (size_t i = 0; i < request->sprite_count; i++)
        if (!rect_is_empty(rect_intersect(area, request->sprites[i].area)))
            return true;
    return false;
}

void sprites_blend(uint32_t *pixels, struct rect area, const struct frame_request *request)
{
    for (size_t i = 0; i < request->sprite_count; i++) {
        const struct sprite *sprite = &request->sprites[i];
        const struct rect part = rect_intersect(area, sprite->area);
        if (rect_is_empty(part) || sprite->opacity == 0)
            continue;
        const ptrdiff_t pitch = (ptrdiff_t)sprite->area.x1 - sprite->area.x0;
        for (int32_t y = part.y0; y < part.y1; y++) {
            const ptrdiff_t start = (y - sprite->area.y0) * pitch + (part.x0 - sprite->area.x0);
            blend_row(pixels + (ptrdiff_t)(y - area.y0) * TILE_SIDE + (part.x0 - area.x0),
                      sprite->pixels ? sprite->pixels + start : NULL, part.x1 - part.x0, sprite);
        }
    }
}
