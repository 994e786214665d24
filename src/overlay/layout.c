/* Sizes come up the tree, within a width that is handed down; then places go down it. */
#include "overlay/widgets.h"

/* In the exhibit's units. */
enum {
    SCREEN_MARGIN = 56,
    STACK_GAP = 20,
    TEXT_GAP = 2, /* in a stack, between items that are bare text */
    PANEL_WRAP = 520,
    TEXT_WRAP = 860,
    BAR_WIDTH = 160,
};

#define HALO_OPACITY 0.6F

#define FOR_SHOWN_CHILDREN(child, overlay, item)                                    \
    for (int32_t child = next_shown(overlay, (item)->first_child); (child) != NONE; \
         (child) = next_shown(overlay, (overlay)->exhibit->items.items[child].next_sibling))

static int32_t next_shown(const struct overlay *overlay, int32_t index)
{
    while (index != NONE && !overlay->widgets[index].shown)
        index = overlay->exhibit->items.items[index].next_sibling;
    return index;
}

static bool is_wanted(const struct exhibit *exhibit, const struct overlay_item *item)
{
    if (item->hotspot != NONE && !exhibit->hotspots.items[item->hotspot].visible)
        return false;
    return item->visible && (!item_has_text(item) || (item->text && *item->text));
}

/* Whatever follows a pin fades out too, as it turns away. The rest goes at once, since it would
 * hold up the stack that it is in. */
static void update_level(struct overlay *overlay, const struct overlay_item *item,
                         struct widget *widget)
{
    bool wanted = is_wanted(overlay->exhibit, item);
    bool lingers = false;
    if (item->place == PLACE_PIN) {
        const struct pin_projection *projection = &overlay->projections[item->pin];
        lingers = projection->in_view;
        wanted = wanted && projection->in_view && !projection->covered;
    }
    if (wanted)
        widget->level = item->parent == NONE ? fminf(widget->level + overlay->fade_step, 1) : 1;
    else
        widget->level = lingers ? fmaxf(widget->level - overlay->fade_step, 0) : 0;
    overlay->fading |= widget->level > 0 && widget->level < 1;
}

static void choose_widgets(struct overlay *overlay, bool on_dark)
{
    const struct widget screen = { .shown = true, .opacity = 1, .on_dark = on_dark };
    for (size_t i = 0; i < overlay->exhibit->items.count; i++) {
        const struct overlay_item *item = &overlay->exhibit->items.items[i];
        const struct widget *parent =
            item->parent == NONE ? &screen : &overlay->widgets[item->parent];
        struct widget *widget = &overlay->widgets[i];
        update_level(overlay, item, widget);
        widget->shown = parent->shown && widget->level > 0;
        widget->opacity = parent->opacity * widget->level * item->opacity;
        widget->is_inset = parent->is_inset ||
                           (item->parent != NONE &&
                            overlay->exhibit->items.items[item->parent].background_opacity > 0);
        widget->on_dark = widget_is_on_dark(overlay, (int32_t)i, parent->on_dark);
        if (!widget->shown && item->place != PLACE_PIN) {
            bitmap_finish(&widget->backdrop);
            bitmap_finish(&widget->content);
            bitmap_finish(&widget->line);
        }
    }
}

static int measure(struct overlay *overlay, int32_t index, int32_t room, enum align align);

static int measure_text(struct overlay *overlay, int32_t index, int32_t room)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    struct widget *widget = &overlay->widgets[index];
    const struct text_style style = {
        .font = item->font ?: overlay->exhibit->theme.font,
        .bold = item->bold,
        .size = fmaxf(item->size * overlay->scale, 1),
        .max_width = room,
        .max_height = overlay->height,
        .align = widget->align,
        .color = item_foreground(overlay, item, widget->on_dark),
        .halo = widget->is_inset || item->background_opacity > 0 ? 0 : overlay->halo,
    };
    const int result = paint_text(overlay, index, &style);
    widget->width = widget->text.width;
    widget->height = widget->text.height;
    return result ?: overlay_spend(overlay, &widget->content);
}

static int measure_column(struct overlay *overlay, const struct overlay_item *item,
                          struct widget *widget, int32_t room)
{
    int32_t gap = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        const int result = measure(overlay, child, room, widget->align);
        if (result < 0)
            return result;
        widget->width = MAX(widget->width, overlay->widgets[child].width);
        widget->height += gap + overlay->widgets[child].height;
        gap = overlay_pixels(overlay, item->gap);
    }
    return 0;
}

static bool can_shrink(const struct overlay_item *item)
{
    return item->width == 0 && (item_has_text(item) || item_is_container(item));
}

/* What has a width of its own goes first. Each of the others may take a generous share of what is
 * left, since labels are long and values short. */
static int measure_row(struct overlay *overlay, const struct overlay_item *item,
                       struct widget *widget, int32_t room)
{
    const struct overlay_item *items = overlay->exhibit->items.items;
    int32_t flexible = 0, count = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        flexible += can_shrink(&items[child]);
        widget->width += count++ ? overlay_pixels(overlay, item->gap) : 0;
    }
    for (int pass = 0; pass < 2; pass++) {
        FOR_SHOWN_CHILDREN(child, overlay, item)
        {
            if (can_shrink(&items[child]) != pass)
                continue;
            const int32_t left = room - widget->width;
            const int32_t share = pass ? left * 2 / (1 + flexible--) : left;
            const int result = measure(overlay, child, share, ALIGN_AUTO);
            if (result < 0)
                return result;
            widget->width += overlay->widgets[child].width;
            widget->height = MAX(widget->height, overlay->widgets[child].height);
        }
    }
    return 0;
}

/* Pictures and shapes keep their proportions, inside whatever size is given. */
static void measure_figure(const struct overlay *overlay, const struct overlay_item *item,
                           struct widget *widget, int32_t room)
{
    const struct point2 size = item_figure_size(item);
    if (size.x == 0 || size.y == 0)
        return;
    const float tallest =
        item->height > 0 ? (item->height - 2 * item->padding[1]) * overlay->scale : INFINITY;
    float zoom = item->width > 0 || item->height > 0 ? INFINITY : overlay->scale;
    zoom = fminf(zoom, fminf((float)room / size.x, fminf(tallest, overlay->height) / size.y));
    widget->width = (int32_t)fmaxf(roundf(size.x * zoom), 1);
    widget->height = (int32_t)fmaxf(roundf(size.y * zoom), 1);
}

static int measure(struct overlay *overlay, int32_t index, int32_t room, enum align align)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    struct widget *widget = &overlay->widgets[index];
    const int32_t padding = 2 * overlay_pixels(overlay, item->padding[0]);
    if (item->width > 0)
        room = MIN(room, overlay_pixels(overlay, item->width));
    const int32_t inside = MAX(room - padding, 1);
    widget->align = item->align ?: item->kind == ITEM_BUTTON ? ALIGN_CENTER : align;

    const bool is_figure = item->kind == ITEM_PICTURE || item->kind == ITEM_SHAPE;
    int result = 0;
    widget->width = widget->height = 0;
    if (item_has_text(item))
        result = measure_text(overlay, index, inside);
    else if (item->kind == ITEM_ROW)
        result = measure_row(overlay, item, widget, inside);
    else if (item_is_container(item))
        result = measure_column(overlay, item, widget, inside);
    else if (is_figure)
        measure_figure(overlay, item, widget, inside);
    else
        widget->width = MIN(overlay_pixels(overlay, BAR_WIDTH), inside);

    widget->width = item->width > 0 && !is_figure ? MAX(room, 1) : widget->width + padding;
    widget->height += 2 * overlay_pixels(overlay, item->padding[1]);
    if (item->height > 0 && !is_figure)
        widget->height = MAX(overlay_pixels(overlay, item->height), 1);
    widget->width = MIN(widget->width, overlay->width);
    widget->height = MIN(widget->height, overlay->height);
    return result;
}

static void place(struct overlay *overlay, int32_t index, int32_t x, int32_t y);

static bool can_stretch(const struct overlay_item *item)
{
    return item->width == 0 && (item_is_container(item) || item->kind == ITEM_BAR);
}

static void place_column(struct overlay *overlay, const struct overlay_item *item,
                         struct rect inside, enum align align)
{
    int32_t y = inside.y0;
    FOR_SHOWN_CHILDREN(index, overlay, item)
    {
        const struct overlay_item *child = &overlay->exhibit->items.items[index];
        struct widget *widget = &overlay->widgets[index];
        if (can_stretch(child))
            widget->width = MAX(inside.x1 - inside.x0, widget->width);
        const enum align side = child->align ?: align ?: widget->text.right_to_left ? ALIGN_RIGHT : ALIGN_LEFT;
        place(overlay, index, inside.x0 + align_offset(side, inside.x1 - inside.x0 - widget->width),
              y);
        y += widget->height + overlay_pixels(overlay, item->gap);
    }
}

/* Spare width goes to the first item that can stretch, or else into the gaps, unless the row is
 * aligned. */
static void place_row(struct overlay *overlay, const struct overlay_item *item, struct rect inside)
{
    const int32_t gap = overlay_pixels(overlay, item->gap);
    int32_t spare = inside.x1 - inside.x0 + gap, gaps = -1;
    struct widget *stretched = NULL;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        spare -= overlay->widgets[child].width + gap;
        gaps++;
        if (!stretched && can_stretch(&overlay->exhibit->items.items[child]))
            stretched = &overlay->widgets[child];
    }
    spare = MAX(spare, 0);
    int32_t x = inside.x0 + align_offset(item->align, spare);
    if (stretched && !item->align)
        stretched->width += spare;
    if (stretched || item->align)
        spare = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        const struct widget *widget = &overlay->widgets[child];
        place(overlay, child, x, (inside.y0 + inside.y1 - widget->height) / 2);
        const int32_t extra = gaps > 0 ? spare / gaps-- : 0;
        x += widget->width + gap + extra;
        spare -= extra;
    }
}

static void place(struct overlay *overlay, int32_t index, int32_t x, int32_t y)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    struct widget *widget = &overlay->widgets[index];
    widget->x = x + overlay_pixels(overlay, item->offset[0]);
    widget->y = y + overlay_pixels(overlay, item->offset[1]);
    if (item->kind == ITEM_ROW)
        place_row(overlay, item, widget_inside(overlay, index));
    else if (item_is_container(item))
        place_column(overlay, item, widget_inside(overlay, index), widget->align);
}

static enum place place_of(const struct overlay *overlay, const struct overlay_item *item)
{
    if (item->place != PLACE_ASIDE)
        return item->place;
    return overlay->width > overlay->height ? PLACE_RIGHT : PLACE_BOTTOM;
}

/* Bare text leans to the side of the screen that it is on. */
static enum align align_of(const struct overlay *overlay, const struct overlay_item *item)
{
    static const enum align sides[] = { ALIGN_AUTO, ALIGN_CENTER, ALIGN_RIGHT };
    if (item->kind == ITEM_PANEL)
        return ALIGN_AUTO;
    return item->place == PLACE_PIN ? ALIGN_CENTER : sides[place_of(overlay, item) % 3];
}

static int measure_outermost(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    int32_t room = overlay->width - 2 * overlay_pixels(overlay, SCREEN_MARGIN);
    const bool spans_screen = item->place == PLACE_ASIDE && place_of(overlay, item) == PLACE_BOTTOM;
    if (item->width > 0)
        room = overlay->width;
    else if (item->kind == ITEM_PANEL && !spans_screen)
        room = MIN(room, overlay_pixels(overlay, PANEL_WRAP));
    else if (item->kind == ITEM_TEXT || item->kind == ITEM_CAPTION)
        room = MIN(room, overlay_pixels(overlay, TEXT_WRAP));
    return measure(overlay, index, room, align_of(overlay, item));
}

static void place_on_pin(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    const struct widget *widget = &overlay->widgets[index];
    const struct pin_projection *pin = &overlay->projections[item->pin];
    const int32_t rise = item->kind == ITEM_MARKER ? widget->height / 2 : widget->height;
    place(overlay, index, pin->x - widget->width / 2, pin->y - rise);
}

/* The items that share a place, from the top down. */
struct stack {
    int32_t height;
    const struct overlay_item *last;
};

/* Returns how far down the stack the item starts. */
static int32_t stack_push(struct stack *stack, const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    if (stack->last) {
        const bool is_plain_text = item_has_text(item) && item_has_text(stack->last) &&
                                   item->background_opacity + stack->last->background_opacity == 0;
        stack->height += overlay_pixels(overlay, is_plain_text ? TEXT_GAP : STACK_GAP);
    }
    stack->last = item;
    stack->height += overlay->widgets[index].height;
    return stack->height - overlay->widgets[index].height;
}

static void place_in_stack(struct overlay *overlay, int32_t index, const struct stack *stacks)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    const struct widget *widget = &overlay->widgets[index];
    const int32_t where = (int32_t)place_of(overlay, item);
    const int32_t margin = overlay_pixels(overlay, SCREEN_MARGIN);
    const int32_t spare_x = overlay->width - widget->width;
    const int32_t spare_y = overlay->height - stacks[where].height;
    const int32_t margin_x = MIN(margin, spare_x / 2), margin_y = CLAMP(spare_y / 2, 0, margin);
    place(overlay, index, margin_x + (spare_x - 2 * margin_x) * (where % 3) / 2,
          margin_y + (spare_y - 2 * margin_y) * (where / 3) / 2 + widget->y);
}

int overlay_lay_out(struct overlay *overlay, struct color background)
{
    const struct overlay_item *items = overlay->exhibit->items.items;
    const int32_t count = (int32_t)overlay->exhibit->items.count;
    struct stack stacks[PLACE_ASIDE] = { 0 };
    overlay->halo = pixel_from_color(background, HALO_OPACITY);
    choose_widgets(overlay, color_is_dark(background));
    for (int32_t i = 0; i < count; i++) {
        if (items[i].parent != NONE || !overlay->widgets[i].shown)
            continue;
        const int result = measure_outermost(overlay, i);
        if (result < 0)
            return result;
        if (items[i].place == PLACE_PIN)
            place_on_pin(overlay, i);
        else
            overlay->widgets[i].y = stack_push(&stacks[place_of(overlay, &items[i])], overlay, i);
    }
    for (int32_t i = 0; i < count; i++)
        if (items[i].parent == NONE && overlay->widgets[i].shown && items[i].place != PLACE_PIN)
            place_in_stack(overlay, i, stacks);
    return 0;
}
