/* What lies under a finger in the last frame, and how a card and a slider follow it. */
#include "overlay/widgets.h"

static bool catches_tap(const struct overlay *overlay, int32_t index, int32_t x, int32_t y)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct widget *widget = &overlay->widgets[index];
    const bool responds =
        item_is_control(item) || item->hotspot != NONE || item->kind == ITEM_PANEL;
    if (!widget->shown || !responds || !rect_contains(widget_clip(overlay, index), x, y))
        return false;
    if (item_is_card(item) && rect_contains(card_close_area(overlay, widget), x, y))
        return true;
    /* A finger is wider than a marker. */
    const int32_t slack = item->kind == ITEM_MARKER ? widget->width / 3 : 0;
    if (!rect_contains(rect_grow(widget_area(widget), slack), x, y))
        return false;
    return item->kind != ITEM_REGION ||
           widget->mask.pixels[(y - widget->y) * widget->width + x - widget->x] >> 24 >= 128;
}

int32_t overlay_item_at(const struct overlay *overlay, int32_t x, int32_t y)
{
    int32_t pinned = NONE;
    double least = INFINITY;
    for (int32_t i = overlay_item_count(overlay) - 1; i >= 0; i--) {
        if (!catches_tap(overlay, i, x, y))
            continue;
        const struct overlay_item *root = overlay_item(overlay, overlay->widgets[i].root);
        if (root->place != PLACE_PIN)
            return i;
        /* Markers crowd together as the scene turns: the nearest wins. */
        const struct pin_projection *pin = &overlay->projections[root->pin];
        const double distance = hypot(x - pin->x, y - pin->y);
        pinned = distance < least ? i : pinned;
        least = fmin(least, distance);
    }
    return pinned;
}

struct rect overlay_item_area(const struct overlay *overlay, int32_t item)
{
    const struct widget *widget = &overlay->widgets[item];
    return widget->shown ? widget_area(widget) : (struct rect){ 0 };
}

bool overlay_sees_pin(const struct overlay *overlay, int32_t pin)
{
    return overlay->projections && overlay->projections[pin].in_view;
}

float overlay_slider_value_at(const struct overlay *overlay, int32_t slider, double x)
{
    const struct rect inside = widget_inside(overlay, slider);
    const double knob = inside.y1 - inside.y0, travel = fmax(inside.x1 - inside.x0 - knob, 1);
    return (float)CLAMP((x - inside.x0 - knob / 2) / travel, 0, 1);
}

int32_t overlay_scrolling_card(const struct overlay *overlay, int32_t item)
{
    if (item == NONE || !overlay->widgets[item].is_on_card)
        return NONE;
    const struct widget *card = &overlay->widgets[overlay->widgets[item].root];
    return card->shown && card->full_height > card->height ? card->root : NONE;
}

bool overlay_scroll(struct overlay *overlay, int32_t card, int32_t pixels)
{
    struct widget *widget = &overlay->widgets[card];
    const int32_t before = widget->scroll;
    widget->scroll = CLAMP(before + pixels, 0, MAX(widget->full_height - widget->height, 0));
    return widget->scroll != before;
}

void overlay_reveal(struct overlay *overlay, int32_t item)
{
    const int32_t card = overlay_scrolling_card(overlay, item);
    if (card == NONE || card == item)
        return;
    const struct rect room = widget_inside(overlay, card), area = overlay_item_area(overlay, item);
    overlay_scroll(overlay, card, MIN(area.y0 - room.y0, MAX(area.y1 - room.y1, 0)));
}
