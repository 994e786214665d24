/* Where the outermost items go. Those that share a place form a stack. A stack keeps its side of
 * the screen, and moves up or down as little as it must to clear those that were put there before
 * it: the corners first, then the top and the bottom, then the middle. */
#include "overlay/widgets.h"

enum { TEXT_GAP = 2 }; /* in the exhibit's units; in a stack, between items that are bare text */

struct stack {
    int32_t height;
    struct rect box; /* around the items that take room, with y from the stack's top */
    const struct overlay_item *last;
    int32_t y;
};

static enum place widget_place_on_screen(const struct overlay *overlay, int32_t index)
{
    const enum place place = overlay_item(overlay, index)->place;
    const bool is_lowered = overlay->exhibit->visit.low_controls &&
                            overlay->widgets[index].has_controls && place < PLACE_ASIDE;
    return is_lowered ? PLACE_BOTTOM_LEFT + place % 3 : place;
}

int32_t overlay_align_to_screen(const struct overlay *overlay, int32_t size, int32_t screen,
                                int32_t third)
{
    const int32_t spare = screen - size;
    const int32_t margin = CLAMP(spare / 2, 0, overlay_pixels(overlay, SCREEN_MARGIN));
    return margin + (spare - 2 * margin) * third / 2;
}

static bool is_stacked(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    return overlay->widgets[index].shown && item->parent == NONE && item->place < PLACE_ASIDE &&
           !item_is_card(item);
}

/* What was shifted by hand is where its author wants it, and a huge figure is a backdrop. */
static bool takes_room(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct widget *widget = &overlay->widgets[index];
    const bool is_backdrop = (item->kind == ITEM_PICTURE || item->kind == ITEM_SHAPE) &&
                             widget->width * widget->height > overlay->width * overlay->height / 2;
    return item->offset[0] == 0 && item->offset[1] == 0 && !is_backdrop;
}

/* Leaves the widget's y as its distance from the stack's top. */
static void stack_push(struct stack *stacks, struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct widget *widget = &overlay->widgets[index];
    const int32_t place = (int32_t)widget_place_on_screen(overlay, index);
    struct stack *stack = &stacks[place];
    if (stack->last) {
        const bool is_plain_text = item_has_text(item) && item_has_text(stack->last) &&
                                   item->background_opacity + stack->last->background_opacity == 0;
        stack->height += overlay_pixels(overlay, is_plain_text ? TEXT_GAP : STACK_GAP);
    }
    widget->x = overlay_align_to_screen(overlay, widget->width, overlay->width, place % 3);
    widget->y = stack->height;
    stack->last = item;
    stack->height += widget->height;
    if (!takes_room(overlay, index))
        return;
    struct rect area = widget_area(widget);
    area.y1 = area.y0 + widget->full_height;
    stack->box = rect_unite(stack->box, area);
}

static struct rect lowered(struct rect rect, int32_t y)
{
    return (struct rect){ rect.x0, rect.y0 + y, rect.x1, rect.y1 + y };
}

static bool is_free(const struct overlay *overlay, struct rect area)
{
    const int32_t clearance = overlay_pixels(overlay, STACK_GAP) / 2;
    for (size_t i = 0; i < PLACE_ASIDE; i++)
        if (!rect_is_empty(rect_intersect(rect_grow(area, clearance), overlay->taken[i])))
            return false;
    return area.y0 >= 0 && area.y1 <= overlay->height;
}

/* Tries it just above and just below each of the others. False if it fits nowhere. */
static bool find_room(const struct overlay *overlay, struct stack *stack)
{
    if (rect_is_empty(stack->box) || is_free(overlay, lowered(stack->box, stack->y)))
        return true;
    const int32_t wish = stack->y, gap = overlay_pixels(overlay, STACK_GAP);
    bool is_found = false;
    for (size_t i = 0; i < (size_t)2 * PLACE_ASIDE; i++) {
        const struct rect other = overlay->taken[i / 2];
        const int32_t y = i % 2 ? other.y0 - gap - stack->box.y1 : other.y1 + gap - stack->box.y0;
        const struct rect area = lowered(stack->box, y);
        if (rect_is_empty(other) || area.y0 < gap || area.y1 > overlay->height - gap ||
            !is_free(overlay, area) || (is_found && abs(y - wish) >= abs(stack->y - wish)))
            continue;
        stack->y = y;
        is_found = true;
    }
    return is_found;
}

int32_t overlay_place_stacks(struct overlay *overlay)
{
    static const enum place order[] = { PLACE_TOP_LEFT,     PLACE_TOP_RIGHT, PLACE_BOTTOM_LEFT,
                                        PLACE_BOTTOM_RIGHT, PLACE_TOP,       PLACE_BOTTOM,
                                        PLACE_LEFT,         PLACE_RIGHT,     PLACE_CENTER };
    struct stack stacks[PLACE_ASIDE] = { 0 };
    for (int32_t i = 0; i < overlay_item_count(overlay); i++)
        if (is_stacked(overlay, i))
            stack_push(stacks, overlay, i);

    int32_t misfit = NONE;
    memset(overlay->taken, 0, sizeof overlay->taken);
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        struct stack *stack = &stacks[order[i]];
        stack->y =
            overlay_align_to_screen(overlay, stack->height, overlay->height, (int32_t)order[i] / 3);
        if (!find_room(overlay, stack))
            misfit = (int32_t)(stack->last - overlay->exhibit->items.items);
        overlay->taken[order[i]] = lowered(stack->box, stack->y);
    }
    for (int32_t i = 0; i < overlay_item_count(overlay); i++)
        if (is_stacked(overlay, i))
            widget_place(overlay, i, overlay->widgets[i].x,
                         overlay->widgets[i].y + stacks[widget_place_on_screen(overlay, i)].y);
    return misfit;
}
