/* Lays the overlay's sprites over a tile. Like most 2D graphics it blends the encoded values,
 * which is what keeps text at the weight that its font intends. */
#include "render/kernel/tile.h"

/* Each byte times factor / 255, rounded, by Blinn's (t + t / 256) / 256 with t = a b + 128. The
 * factor is in both halves of a lane. */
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

INLINE struct rect on_screen(const struct frame *frame, const struct sprite *sprite)
{
    return rect_shift(sprite->area, frame->canvas.x0, frame->canvas.y0);
}

bool sprites_touch(const struct frame *frame, struct rect area)
{
    for (size_t i = 0; i < frame->request->sprite_count; i++)
        if (!rect_is_empty(rect_intersect(area, on_screen(frame, &frame->request->sprites[i]))))
            return true;
    return false;
}

void sprites_blend(uint32_t *pixels, const struct frame *frame, struct rect area)
{
    for (size_t i = 0; i < frame->request->sprite_count; i++) {
        const struct sprite *sprite = &frame->request->sprites[i];
        const struct rect whole = on_screen(frame, sprite), part = rect_intersect(area, whole);
        if (rect_is_empty(part) || sprite->opacity == 0)
            continue;
        const ptrdiff_t pitch = (ptrdiff_t)whole.x1 - whole.x0;
        for (int32_t y = part.y0; y < part.y1; y++) {
            const ptrdiff_t start = (y - whole.y0) * pitch + (part.x0 - whole.x0);
            blend_row(pixels + (ptrdiff_t)(y % TILE_SIDE) * TILE_SIDE + part.x0 % TILE_SIDE,
                      sprite->pixels ? sprite->pixels + start : NULL, part.x1 - part.x0, sprite);
        }
    }
}
