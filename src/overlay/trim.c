/* What the overlay adds of its own accord: a card's close button and scroll bar, and the ring that
 * shows the keyboard's focus. */
#include "overlay/widgets.h"

/* In the exhibit's units. */
#define SCROLL_BAR_WIDTH 6.0F
#define RING_WIDTH 4.0F
#define MARKER_SIDE 52.0F

static int paint_close_button(struct overlay *overlay, struct widget *card, int32_t side)
{
    struct bitmap *bitmap = &card->close_button;
    struct scan_polygon *polygon = &overlay->polygon;
    const uint64_t key = KEY_OF(overlay, card->root, side, card->on_dark);
    if (bitmap->key == key)
        return 0;
    const float half = (float)side / 2, low = half * 0.68F, high = half * 1.32F;
    int result = bitmap_reset(bitmap, side, side);
    polygon_add_disc(polygon, (struct point2){ half, half }, half);
    result = polygon_fill(polygon, bitmap, ink_on(card->on_dark, 1)) ?: result;
    polygon_add_line(polygon, (struct point2){ low, low }, (struct point2){ high, high }, half / 8);
    polygon_add_line(polygon, (struct point2){ low, high }, (struct point2){ high, low }, half / 8);
    return bitmap_stamp(bitmap, key,
                        polygon_fill(polygon, bitmap, ink_on(!card->on_dark, 1)) ?: result);
}

static int add_scroll_bar(struct overlay *overlay, struct widget *card, int32_t top)
{
    const int32_t hidden = card->full_height - card->height;
    const int32_t width = MAX(overlay_pixels(overlay, SCROLL_BAR_WIDTH), 2);
    const int32_t track = card->y + card->height - 4 * width - top;
    if (hidden <= 0 || track <= 4 * width)
        return 0;
    const int32_t length =
        MAX((int32_t)((int64_t)track * card->height / card->full_height), 4 * width);
    const uint64_t key = KEY_OF(overlay, card->root, width, length, card->on_dark);
    int result = 0;
    if (card->content.key != key) {
        result = bitmap_reset(&card->content, width, length);
        polygon_add_box(&overlay->polygon, (struct point2){ 0, 0 },
                        (struct point2){ (float)width, (float)length }, (float)width, false);
        result =
            polygon_fill(&overlay->polygon, &card->content, ink_on(card->on_dark, 0.5F)) ?: result;
    }
    const int32_t y = top + (int32_t)((int64_t)(track - length) * card->scroll / hidden);
    return bitmap_stamp(&card->content, key, result)
               ?: overlay_add_sprite(overlay, &card->content, card->x + card->width - 3 * width, y,
                                     card->opacity);
}

int card_add_trim(struct overlay *overlay, int32_t index)
{
    struct widget *card = &overlay->widgets[index];
    const struct rect button = card_close_area(overlay, card);
    return add_scroll_bar(overlay, card, button.y1 + overlay_pixels(overlay, SCROLL_BAR_WIDTH))
               ?: paint_close_button(overlay, card, button.x1 - button.x0)
               ?: overlay_add_sprite(overlay, &card->close_button, button.x0, button.y0,
                                     card->opacity);
}

static int fill_band(struct overlay *overlay, float inset, float width, float radius,
                     uint32_t color)
{
    const struct point2 size = { (float)overlay->ring.width, (float)overlay->ring.height };
    for (int hole = 0; hole < 2; hole++) {
        const float edge = inset + (float)hole * width;
        polygon_add_box(&overlay->polygon, (struct point2){ edge, edge },
                        (struct point2){ size.x - edge, size.y - edge }, fmaxf(radius - edge, 0),
                        hole);
    }
    return polygon_fill(&overlay->polygon, &overlay->ring, color);
}

/* White between two dark lines shows on any ground, and differs from a selected button. */
static int add_ring(struct overlay *overlay, struct rect area, float radius)
{
    const int32_t line = MAX(overlay_pixels(overlay, RING_WIDTH), 2);
    area = rect_grow(area, 2 * line + line / 2);
    const int32_t width = area.x1 - area.x0, height = area.y1 - area.y0;
    const uint64_t key = KEY_OF(overlay, width, height, line, lroundf(radius));
    const float stroke = (float)line, outer = radius + 2.5F * stroke;
    int result = 0;
    if (overlay->ring.key != key)
        result = bitmap_reset(&overlay->ring, width, height)
                     ?: fill_band(overlay, 0, 2 * stroke, outer, ink_on(false, 1))
                     ?: fill_band(overlay, stroke / 2, stroke, outer, ink_on(true, 1));
    return bitmap_stamp(&overlay->ring, key, result)
               ?: overlay_add_sprite(overlay, &overlay->ring, area.x0, area.y0, 1);
}

static int add_frame(struct overlay *overlay, int32_t inset, int32_t width, uint32_t color)
{
    const struct rect out =
        rect_grow((struct rect){ 0, 0, overlay->width, overlay->height }, -inset);
    const struct rect in = rect_grow(out, -width);
    const struct rect edges[] = { { out.x0, out.y0, out.x1, in.y0 },
                                  { out.x0, in.y1, out.x1, out.y1 },
                                  { out.x0, in.y0, in.x0, in.y1 },
                                  { in.x1, in.y0, out.x1, in.y1 } };
    int result = 0;
    for (size_t i = 0; i < COUNT_OF(edges); i++)
        result = result ?: overlay_add_fill(overlay, edges[i], color);
    return result;
}

/* The model's ring runs round the screen, and takes the accent while the arrows turn it. */
static int add_model_ring(struct overlay *overlay, bool is_turning)
{
    const int32_t line = MAX(overlay_pixels(overlay, RING_WIDTH), 2), inset = 3 * line;
    const uint32_t accent = pixel_from_color(overlay->exhibit->theme.accent, 1);
    return add_frame(overlay, inset, 2 * line, ink_on(false, 1))
               ?: is_turning ? add_frame(overlay, inset, 3 * line, accent)
                             : add_frame(overlay, inset + line / 2, line, ink_on(true, 1));
}

/* A ring around a dot. */
static int add_sight(struct overlay *overlay, const struct sight *sight)
{
    const int32_t x = (int32_t)sight->position[0], y = (int32_t)sight->position[1];
    const int32_t half = overlay_pixels(overlay, MARKER_SIDE / 3);
    const int32_t dot = MAX(overlay_pixels(overlay, RING_WIDTH / 2), 1);
    const struct rect point = { x, y, x, y };
    return overlay_add_fill(overlay, rect_grow(point, 2 * dot), ink_on(false, 1))
               ?: overlay_add_fill(overlay, rect_grow(point, dot), ink_on(true, 1))
               ?: add_ring(overlay, rect_grow(point, half), (float)half);
}

int focus_add_ring(struct overlay *overlay)
{
    const struct focus focus = overlay->exhibit->visit.focus;
    const struct sight *sight = &overlay->exhibit->visit.sight;
    if (focus.kind == FOCUS_AIMING)
        return overlay->exhibit->tools_in_use[sight->tool] ? add_sight(overlay, sight) : 0;
    if (focus.kind == FOCUS_MODEL || focus.kind == FOCUS_TURNING)
        return add_model_ring(overlay, focus.kind == FOCUS_TURNING);
    if (focus.kind == FOCUS_HOTSPOT) {
        const struct pin_projection *pin =
            &overlay->projections[overlay->exhibit->hotspots.items[focus.index].pin];
        const int32_t half = overlay_pixels(overlay, MARKER_SIDE / 2);
        const struct rect point = { pin->x, pin->y, pin->x, pin->y };
        return pin->in_view ? add_ring(overlay, rect_grow(point, half), (float)half) : 0;
    }
    if (focus.kind != FOCUS_ITEM || !overlay->widgets[focus.index].shown)
        return 0;
    const struct overlay_item *item = overlay_item(overlay, focus.index);
    const struct widget *widget = &overlay->widgets[focus.index];
    if (item_is_card(item))
        return add_ring(overlay, card_close_area(overlay, widget), OVERLAY_MAX_LENGTH);
    overlay->clip = widget_clip(overlay, focus.index);
    const bool is_bare = item->kind == ITEM_SLIDER && item->background_opacity == 0;
    return add_ring(overlay, is_bare ? widget_inside(overlay, focus.index) : widget_area(widget),
                    item->radius * overlay->scale);
}
