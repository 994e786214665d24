#include "kiosk/stage/focus.h"

#include "kiosk/stage/aiming.h"
#include "kiosk/stage/tool_use.h"

enum { SLIDER_KEY_STEPS = 20, SCROLLS_PER_CARD = 3 };

static int32_t open_card(const struct guide *guide)
{
    return guide->hotspot == NONE ? NONE
                                  : guide->scene->exhibit->hotspots.items[guide->hotspot].card;
}

static int32_t root_of(const struct exhibit *exhibit, int32_t item)
{
    while (exhibit->items.items[item].parent != NONE)
        item = exhibit->items.items[item].parent;
    return item;
}

static bool can_take_focus(const struct guide *guide, struct focus focus)
{
    const struct exhibit *exhibit = guide->scene->exhibit;
    const int32_t card = open_card(guide);
    if (focus.kind == FOCUS_ITEM) {
        const bool is_control = item_is_control(&exhibit->items.items[focus.index]);
        const bool is_shown = !rect_is_empty(overlay_item_area(guide->overlay, focus.index));
        return focus.index == card ||
               (is_control && is_shown && (card == NONE || root_of(exhibit, focus.index) == card));
    }
    if (focus.kind == FOCUS_AIMING)
        return tool_is_in_use(guide, exhibit->visit.sight.tool);
    if (focus.kind != FOCUS_HOTSPOT)
        return card == NONE && focus.kind != FOCUS_NONE;
    const struct hotspot *hotspot = &exhibit->hotspots.items[focus.index];
    return card == NONE && hotspot->visible && overlay_sees_pin(guide->overlay, hotspot->pin);
}

static void move_focus(struct guide *guide, int32_t direction)
{
    struct exhibit *exhibit = guide->scene->exhibit;
    struct focus *focus = &exhibit->visit.focus;
    const int32_t items = (int32_t)exhibit->items.count;
    const int32_t model = items + (int32_t)exhibit->hotspots.count, count = model + 1;
    int32_t stop = focus->kind == FOCUS_ITEM      ? focus->index
                   : focus->kind == FOCUS_HOTSPOT ? items + focus->index
                                                  : model;
    do {
        stop = (stop + direction + count) % count;
        *focus = stop < items   ? (struct focus){ FOCUS_ITEM, stop }
                 : stop < model ? (struct focus){ FOCUS_HOTSPOT, stop - items }
                                : (struct focus){ FOCUS_MODEL };
    } while (!can_take_focus(guide, *focus)); /* the card or the model can */
    if (focus->kind == FOCUS_ITEM)
        overlay_reveal(guide->overlay, focus->index);
}

static bool nudge_slider(struct overlay_item *item, int32_t direction)
{
    if (item->kind != ITEM_SLIDER)
        return false;
    const float steps = (float)(item->steps ?: SLIDER_KEY_STEPS);
    item->value = CLAMP((roundf(item->value * steps) + (float)direction) / steps, 0, 1);
    return true;
}

static bool scroll_card(struct guide *guide, int32_t item, int32_t direction)
{
    const struct rect area = overlay_item_area(guide->overlay, item);
    return overlay_scrolling_card(guide->overlay, item) == item &&
           overlay_scroll(guide->overlay, item, direction * (area.y1 - area.y0) / SCROLLS_PER_CARD);
}

static void press_arrow(struct guide *guide, uint32_t key)
{
    struct exhibit *exhibit = guide->scene->exhibit;
    const struct focus focus = exhibit->visit.focus;
    const int32_t direction = key == KEY_RIGHT || key == KEY_DOWN ? 1 : -1;
    const bool is_sideways = key == KEY_LEFT || key == KEY_RIGHT;
    const bool is_used = focus.kind == FOCUS_ITEM && can_take_focus(guide, focus) &&
                         (is_sideways ? nudge_slider(&exhibit->items.items[focus.index], direction)
                                      : scroll_card(guide, focus.index, direction));
    if (focus.kind == FOCUS_AIMING && can_take_focus(guide, focus))
        aiming_press_arrow(guide, key);
    else if (!is_used)
        move_focus(guide, direction);
}

static void press_item(struct guide *guide, int32_t index)
{
    const struct exhibit *exhibit = guide->scene->exhibit;
    const int32_t action = exhibit->items.items[index].action;
    guide_press_item(guide, index);
    if (action != NONE)
        aiming_begin(guide, exhibit->actions.items[action].tool);
}

/* The arrows turn it, and after that they point a tool, if one is in use. */
static void press_model(struct guide *guide, struct focus *focus)
{
    if (focus->kind == FOCUS_MODEL)
        focus->kind = FOCUS_TURNING;
    else if (!aiming_begin(guide, TOOL_MEASURE) && !aiming_begin(guide, TOOL_TORCH))
        focus->kind = FOCUS_MODEL;
}

static void press_enter(struct guide *guide)
{
    struct focus *focus = &guide->scene->exhibit->visit.focus;
    const int32_t was_open = guide->hotspot, old_card = open_card(guide);
    if (!can_take_focus(guide, *focus))
        move_focus(guide, 1);
    else if (focus->kind == FOCUS_ITEM)
        press_item(guide, focus->index);
    else if (focus->kind == FOCUS_HOTSPOT)
        guide_open_hotspot(guide, focus->index);
    else if (focus->kind == FOCUS_AIMING)
        aiming_press_enter(guide);
    else
        press_model(guide, focus);
    if (open_card(guide) != old_card)
        *focus = open_card(guide) == NONE ? (struct focus){ FOCUS_HOTSPOT, was_open }
                                          : (struct focus){ FOCUS_ITEM, open_card(guide) };
}

static bool has_keypad(const struct guide *guide)
{
    return guide->scene && guide->scene->exhibit && guide->scene->exhibit->keypad;
}

bool focus_wants_arrows(const struct guide *guide)
{
    return has_keypad(guide) && guide->scene->exhibit->visit.focus.kind != FOCUS_TURNING;
}

bool focus_press_key(struct guide *guide, const struct input_event *event)
{
    const uint32_t key = event->key;
    const bool is_enter = key == KEY_ENTER || key == KEY_KPENTER;
    if (!has_keypad(guide) || event->modifiers || !(is_enter || key_is_arrow(key)))
        return false;
    if (is_enter)
        press_enter(guide);
    else if (focus_wants_arrows(guide))
        press_arrow(guide, key);
    return true;
}
