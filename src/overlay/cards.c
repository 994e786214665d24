/* A hotspot's card takes the room that the stacks have left on its side of the screen, and scrolls
 * if that is too little. Unless its author chose the side, it changes sides to uncover its pin. */
#include "overlay/widgets.h"

/* Shares of the screen's height. */
#define TALLEST_SHEET 0.4F /* a card across a tall screen, which must leave the middle clear */
#define LEAST_ROOM 0.22F   /* with less, it is better to cover something */
#define OUT_OF_REACH 0.3F  /* from the top, for someone in a wheelchair */

struct card_spot {
    struct rect area;
    bool covers; /* a stack */
};

static bool is_sheet(const struct overlay *overlay, const struct overlay_item *card)
{
    return card->place == PLACE_ASIDE && overlay->width <= overlay->height;
}

/* The rows from `top` down to the next stack in the way; empty if one is there already. */
static struct rect room_below(const struct overlay *overlay, struct rect lane, int32_t top)
{
    const int32_t gap = overlay_pixels(overlay, 2 * STACK_GAP); /* the close button sticks out */
    lane.y0 = MAX(lane.y0, top + gap);
    for (size_t i = 0; i < PLACE_ASIDE; i++)
        if (!rect_is_empty(rect_intersect(lane, overlay->taken[i])))
            lane.y1 = overlay->taken[i].y0 - overlay_pixels(overlay, STACK_GAP);
    return lane;
}

/* As much of `wish` as fits, as near to it as can be. */
static struct rect squeeze(struct rect wish, struct rect room)
{
    const int32_t height = MAX(MIN(wish.y1 - wish.y0, room.y1 - room.y0), 0);
    const int32_t y = MAX(MIN(wish.y0, room.y1 - height), room.y0);
    return (struct rect){ wish.x0, y, wish.x1, y + height };
}

static int32_t height_of(struct rect rect)
{
    return rect.y1 - rect.y0;
}

static struct card_spot find_spot(const struct overlay *overlay, int32_t index, enum place place)
{
    const struct widget *widget = &overlay->widgets[index];
    const float screen = (float)overlay->height;
    const int32_t margin = overlay_pixels(overlay, SCREEN_MARGIN);
    const bool is_low = overlay->exhibit->visit.low_controls;
    int32_t height = widget->height;
    if (is_sheet(overlay, overlay_item(overlay, index)))
        height = MIN(height, (int32_t)(TALLEST_SHEET * screen));
    const int32_t x =
        overlay_align_to_screen(overlay, widget->width, overlay->width, (int32_t)place % 3);
    const int32_t y =
        overlay_align_to_screen(overlay, height, overlay->height, is_low ? 2 : (int32_t)place / 3);
    const struct rect wish = { x, y, x + widget->width, y + height };
    const struct rect lane = { wish.x0, is_low ? (int32_t)(OUT_OF_REACH * screen) : margin, wish.x1,
                               overlay->height - margin };

    struct rect best = squeeze(wish, room_below(overlay, lane, -overlay->height));
    for (size_t i = 0; i < PLACE_ASIDE; i++) {
        const struct rect spot = squeeze(wish, room_below(overlay, lane, overlay->taken[i].y1));
        if (height_of(spot) > height_of(best) ||
            (height_of(spot) == height_of(best) && abs(spot.y0 - y) < abs(best.y0 - y)))
            best = spot;
    }
    const bool covers = height_of(best) < MIN(height, (int32_t)(LEAST_ROOM * screen));
    return (struct card_spot){ covers ? squeeze(wish, lane) : best, covers };
}

static int drawbacks(const struct overlay *overlay, int32_t index, struct card_spot spot)
{
    const struct pin_projection *pin = &overlay->projections[overlay_item(overlay, index)->pin];
    const struct rect near = rect_grow(spot.area, overlay_pixels(overlay, STACK_GAP));
    return 2 * spot.covers + (pin->in_view && rect_contains(near, pin->x, pin->y));
}

/* It stays on a side until the other is better, so that it does not flit as the scene turns. */
static struct card_spot choose_side(struct overlay *overlay, int32_t index)
{
    static const enum place sides[2][2] = { { PLACE_RIGHT, PLACE_LEFT },
                                            { PLACE_BOTTOM, PLACE_TOP } };
    const enum place *places = sides[is_sheet(overlay, overlay_item(overlay, index))];
    struct widget *widget = &overlay->widgets[index];
    const struct card_spot here = find_spot(overlay, index, places[widget->is_flipped]);
    const struct card_spot there = find_spot(overlay, index, places[!widget->is_flipped]);
    const bool flips = drawbacks(overlay, index, there) < drawbacks(overlay, index, here);
    widget->is_flipped ^= flips;
    return flips ? there : here;
}

void card_place(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct widget *widget = &overlay->widgets[index];
    widget->full_height = widget->height;
    const struct card_spot spot = item->place == PLACE_ASIDE
                                      ? choose_side(overlay, index)
                                      : find_spot(overlay, index, item->place);
    widget->height = MAX(height_of(spot.area), 1);
    widget->scroll = CLAMP(widget->scroll, 0, MAX(widget->full_height - widget->height, 0));
    widget->covers_others = spot.covers;
    widget_place(overlay, index, spot.area.x0, spot.area.y0);
}
