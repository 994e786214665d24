/* Places go down the tree, once every size is known. */
#include "overlay/widgets.h"

static bool can_stretch(const struct overlay_item *item)
{
    return item->width == 0 &&
           (item_is_container(item) || item->kind == ITEM_BAR || item->kind == ITEM_SLIDER);
}

static void place_column(struct overlay *overlay, const struct overlay_item *item,
                         struct rect inside, enum align align)
{
    const int32_t room = inside.x1 - inside.x0;
    int32_t y = inside.y0;
    FOR_SHOWN_CHILDREN(index, overlay, item)
    {
        const struct overlay_item *child = overlay_item(overlay, index);
        struct widget *widget = &overlay->widgets[index];
        if (can_stretch(child))
            widget->width = MAX(room, widget->width);
        const enum align by_script = widget->text.right_to_left ? ALIGN_RIGHT : ALIGN_LEFT;
        const enum align side = child->align ?: align ?: by_script;
        widget_place(overlay, index, inside.x0 + align_offset(side, room - widget->width), y);
        y += widget->height + overlay_pixels(overlay, item->gap);
    }
}

struct rect row_line_extent(const struct overlay *overlay, int32_t first, int32_t gap)
{
    struct rect extent = { .x1 = -gap };
    FOR_LINE(child, overlay, first)
    {
        extent.x1 += gap + overlay->widgets[child].width;
        extent.y1 = MAX(extent.y1, overlay->widgets[child].height);
    }
    return extent;
}

/* Spare width goes to the first item that can stretch, or else into the gaps, unless the line is
 * aligned. */
static void place_line(struct overlay *overlay, int32_t first, int32_t gap, struct rect inside,
                       enum align align)
{
    int32_t spare = MAX(inside.x1 - inside.x0 - row_line_extent(overlay, first, gap).x1, 0);
    int32_t x = inside.x0 + align_offset(align, spare), gaps = -1;
    spare = align ? 0 : spare;
    FOR_LINE(child, overlay, first)
    {
        gaps++;
        if (can_stretch(overlay_item(overlay, child))) {
            overlay->widgets[child].width += spare;
            spare = 0;
        }
    }
    FOR_LINE(child, overlay, first)
    {
        const struct widget *widget = &overlay->widgets[child];
        widget_place(overlay, child, x, (inside.y0 + inside.y1 - widget->height) / 2);
        const int32_t extra = gaps > 0 ? spare / gaps-- : 0;
        x += widget->width + gap + extra;
        spare -= extra;
    }
}

static void place_row(struct overlay *overlay, const struct overlay_item *item,
                      const struct widget *widget, struct rect inside)
{
    const int32_t gap = overlay_pixels(overlay, item->gap);
    const enum align align = widget->is_wrapped ? widget->align ?: ALIGN_LEFT : item->align;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        if (!overlay->widgets[child].starts_line)
            continue;
        if (widget->is_wrapped)
            inside.y1 = inside.y0 + row_line_extent(overlay, child, gap).y1;
        place_line(overlay, child, gap, inside, align);
        inside.y0 = inside.y1 + gap;
    }
}

void widget_place(struct overlay *overlay, int32_t index, int32_t x, int32_t y)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct widget *widget = &overlay->widgets[index];
    widget->x = x + overlay_pixels(overlay, item->offset[0]);
    widget->y = y + overlay_pixels(overlay, item->offset[1]);
    struct rect inside = widget_inside(overlay, index);
    inside.y0 -= widget->scroll;
    if (item->kind == ITEM_ROW)
        place_row(overlay, item, widget, inside);
    else if (item_is_container(item))
        place_column(overlay, item, inside, widget->align);
}
