/* Which widgets show, and the order of the steps that give them their sizes and places. If the
 * stacks cannot be kept apart, the whole overlay shrinks until they can. */
#include "base/hash.h"
#include "overlay/widgets.h"

enum { PANEL_WRAP = 520, TEXT_WRAP = 860 }; /* in the exhibit's units */

#define HALO_OPACITY 0.6F
#define LARGE_TEXT_ZOOM 1.4F
#define SHRINK_STEP 0.92F
#define SMALLEST_SHRINK 0.6F

static bool is_wanted(const struct exhibit *exhibit, const struct overlay_item *item)
{
    if (item->hotspot != NONE && !exhibit->hotspots.items[item->hotspot].visible)
        return false;
    if (item->shown_with != TOOL_NONE && !exhibit->tools_in_use[item->shown_with])
        return false;
    return item->visible && (!item_has_text(item) || item_text(exhibit, item).length > 0);
}

/* Whatever follows a pin fades out too, as it turns away. The rest goes at once, since it would
 * hold up the stack that it is in. */
static void update_level(struct overlay *overlay, const struct overlay_item *item,
                         struct widget *widget)
{
    const struct focus focus = overlay->exhibit->visit.focus;
    bool wanted = is_wanted(overlay->exhibit, item);
    bool lingers = false;
    if (item->place == PLACE_PIN) {
        const struct pin_projection *projection = &overlay->projections[item->pin];
        const bool is_focused = focus.kind == FOCUS_HOTSPOT && focus.index == item->hotspot;
        lingers = projection->in_view;
        wanted = wanted && projection->in_view && (!projection->covered || is_focused);
    }
    if (wanted)
        widget->level = item->parent == NONE ? fminf(widget->level + overlay->fade_step, 1) : 1;
    else
        widget->level = lingers ? fmaxf(widget->level - overlay->fade_step, 0) : 0;
    overlay->fading |= widget->level > 0 && widget->level < 1;
}

static void put_away(struct widget *widget)
{
    bitmap_finish(&widget->backdrop);
    bitmap_finish(&widget->content);
    bitmap_finish(&widget->line);
    bitmap_finish(&widget->close_button);
    widget->scroll = 0;
    widget->is_flipped = false;
}

static void inherit(struct overlay *overlay, int32_t index, bool screen_is_dark)
{
    static const struct overlay_item no_item;
    const struct widget screen = {
        .shown = true, .opacity = 1, .on_dark = screen_is_dark, .root = index
    };
    const struct overlay_item *item = overlay_item(overlay, index);
    const bool is_root = item->parent == NONE;
    const struct overlay_item *above = is_root ? &no_item : overlay_item(overlay, item->parent);
    const struct widget *parent = is_root ? &screen : &overlay->widgets[item->parent];
    struct widget *widget = &overlay->widgets[index];
    widget->root = parent->root;
    widget->shown = parent->shown && widget->level > 0;
    widget->opacity =
        parent->opacity * widget->level * item->opacity * (item->is_dimmed ? 0.3F : 1);
    widget->is_inset = parent->is_inset || above->background_opacity > 0;
    widget->is_in_row = parent->is_in_row || above->kind == ITEM_ROW;
    widget->is_on_card = parent->is_on_card || item_is_card(item);
    widget->on_dark = widget_is_on_dark(overlay, index, parent->on_dark);
    widget->has_controls = false;
    overlay->widgets[widget->root].has_controls |= item_is_control(item);
}

/* Returns a hash of which items of the stacks show. */
static uint64_t choose_widgets(struct overlay *overlay, bool on_dark)
{
    uint64_t stacked = 0;
    for (int32_t i = 0; i < overlay_item_count(overlay); i++) {
        const struct overlay_item *item = overlay_item(overlay, i);
        struct widget *widget = &overlay->widgets[i];
        update_level(overlay, item, widget);
        inherit(overlay, i, on_dark);
        if (!widget->shown && item->place != PLACE_PIN)
            put_away(widget);
        if (widget->shown && !widget->is_on_card &&
            overlay_item(overlay, widget->root)->place < PLACE_ASIDE)
            stacked = hash_word(stacked, (uint64_t)i + 1);
    }
    return stacked;
}

/* Bare text leans to the side of the screen that it is on. */
static enum align align_of(const struct overlay_item *item)
{
    static const enum align sides[] = { ALIGN_AUTO, ALIGN_CENTER, ALIGN_RIGHT };
    if (item->kind == ITEM_PANEL)
        return ALIGN_AUTO;
    return item->place >= PLACE_ASIDE ? ALIGN_CENTER : sides[item->place % 3];
}

static int measure_outermost(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    int32_t room = overlay->width - 2 * overlay_pixels(overlay, SCREEN_MARGIN);
    const bool spans_screen = item->place == PLACE_ASIDE && overlay->width <= overlay->height;
    if (item->width > 0)
        room = overlay->width;
    else if (item->kind == ITEM_PANEL && !spans_screen)
        room = MIN(room, overlay_pixels(overlay, PANEL_WRAP * overlay->text_zoom));
    else if (item->kind == ITEM_TEXT || item->kind == ITEM_CAPTION)
        room = MIN(room, overlay_pixels(overlay, TEXT_WRAP * overlay->text_zoom));
    return widget_measure(overlay, index, room, align_of(item));
}

static int lay_out_stacks(struct overlay *overlay)
{
    overlay->scale =
        overlay->shrink * (float)MIN(overlay->width, overlay->height) / OVERLAY_REFERENCE_SIDE;
    overlay->pixels_used = 0;
    int result = overlay_find_spans(overlay);
    for (int32_t i = 0; i < overlay_item_count(overlay) && result == 0; i++)
        if (overlay->widgets[i].root == i && overlay->widgets[i].shown)
            result = measure_outermost(overlay, i);
    overlay->misfit = result == 0 ? overlay_place_stacks(overlay) : NONE;
    return result;
}

static void place_unstacked(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct widget *widget = &overlay->widgets[index];
    if (item_is_card(item)) {
        card_place(overlay, index);
    } else if (item->place == PLACE_OVER_ALL) {
        widget_place(overlay, index, (overlay->width - widget->width) / 2,
                     (overlay->height - widget->height) / 2);
    } else if (item->place == PLACE_PIN) {
        const struct pin_projection *pin = &overlay->projections[item->pin];
        const int32_t rise = item->kind == ITEM_MARKER ? widget->height / 2 : widget->height;
        widget_place(overlay, index, pin->x - widget->width / 2, pin->y - rise);
    }
}

int overlay_lay_out(struct overlay *overlay, struct color background)
{
    const struct visit *visit = &overlay->exhibit->visit;
    overlay->halo = pixel_from_color(background, HALO_OPACITY);
    overlay->text_zoom = visit->large_text ? LARGE_TEXT_ZOOM : 1;
    /* Each try draws the text anew, so a live value alone never makes the overlay grow back. */
    const uint64_t stacked = choose_widgets(overlay, color_is_dark(background));
    const uint64_t key = KEY_OF(overlay, stacked, overlay->width, overlay->height, visit->language,
                                visit->large_text, visit->low_controls);
    if (key != overlay->shrink_key)
        overlay->shrink = 1;
    overlay->shrink_key = key;

    int result = lay_out_stacks(overlay);
    while (overlay->misfit != NONE && overlay->shrink > SMALLEST_SHRINK) {
        overlay->shrink = fmaxf(overlay->shrink * SHRINK_STEP, SMALLEST_SHRINK);
        result = lay_out_stacks(overlay);
    }
    for (int32_t i = 0; i < overlay_item_count(overlay) && result == 0; i++)
        if (overlay->widgets[i].root == i && overlay->widgets[i].shown)
            place_unstacked(overlay, i);
    return result;
}
