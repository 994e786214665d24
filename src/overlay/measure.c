/* Sizes come up the tree, within a width that is handed down.
 *
 * A widget keeps the bitmap of one text at one width, so it is measured once a frame. What a row
 * must know beforehand, it takes from its items' spans: the widths that each would like, and that
 * it can bear. */
#include "overlay/widgets.h"

enum { BAR_WIDTH = 160, SLIDER_WIDTH = 320 }; /* in the exhibit's units */
enum { TALLEST_CARD = 16 };                   /* in screens */

#define NARROWEST_TEXT_EMS 7.0F
#define NARROWEST_SHARE 0.7F /* of a width that the author gave */

static int32_t side_padding(const struct overlay *overlay, const struct overlay_item *item)
{
    return 2 * overlay_pixels(overlay, item->padding[0]);
}

static int32_t tallest(const struct overlay *overlay, const struct widget *widget)
{
    return overlay->height * (widget->is_on_card ? TALLEST_CARD : 1);
}

static struct text_style style_of(const struct overlay *overlay, int32_t index, int32_t room)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct widget *widget = &overlay->widgets[index];
    return (struct text_style){
        .font = item->font ?: overlay->exhibit->theme.font,
        .bold = item->bold,
        .size = fmaxf(item->size * overlay->scale * overlay->text_zoom, 1),
        .max_width = room,
        .max_height = tallest(overlay, widget),
        .align = widget->align,
        .color = widget_foreground(overlay, index),
        .halo = widget->is_inset || item->background_opacity > 0 ? 0 : overlay->halo,
        .paragraph_gap = overlay_pixels(overlay, item->gap * overlay->text_zoom),
    };
}

static bool is_figure(const struct overlay_item *item)
{
    return item->kind == ITEM_PICTURE || item->kind == ITEM_SHAPE || item->kind == ITEM_QR;
}

/* Pictures and shapes keep their proportions, inside whatever size is given. */
static void measure_figure(const struct overlay *overlay, const struct overlay_item *item,
                           struct widget *widget, int32_t room)
{
    const struct point2 size = item_figure_size(item);
    if (size.x == 0 || size.y == 0)
        return;
    const float height =
        item->height > 0 ? (item->height - 2 * item->padding[1]) * overlay->scale : INFINITY;
    float zoom = item->width > 0 || item->height > 0 ? INFINITY : overlay->scale;
    zoom = fminf(zoom, fminf((float)room / size.x, fminf(height, overlay->height) / size.y));
    if (item->kind == ITEM_QR) /* a scanner wants whole pixels */
        zoom = fmaxf(floorf(zoom), 1);
    widget->width = (int32_t)fmaxf(roundf(size.x * zoom), 1);
    widget->height = (int32_t)fmaxf(roundf(size.y * zoom), 1);
}

static int32_t gauge_width(const struct overlay *overlay, const struct overlay_item *item)
{
    return overlay_pixels(overlay, item->kind == ITEM_SLIDER ? SLIDER_WIDTH : BAR_WIDTH);
}

static struct width_span span_of_children(const struct overlay *overlay,
                                          const struct overlay_item *item)
{
    struct width_span span = { 0 };
    int32_t gap = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        const struct width_span own = overlay->widgets[child].span;
        span.least = MAX(span.least, own.least);
        span.most = item->kind == ITEM_ROW ? span.most + gap + own.most : MAX(span.most, own.most);
        gap = overlay_pixels(overlay, item->gap);
    }
    return span;
}

static int find_span(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct widget *widget = &overlay->widgets[index];
    const int32_t padding = side_padding(overlay, item);
    const int32_t given = MIN(overlay_pixels(overlay, item->width), overlay->width);
    struct width_span span = { gauge_width(overlay, item) / 2, gauge_width(overlay, item) };
    int result = 0;
    if (item_has_text(item)) {
        const struct text_style style = style_of(overlay, index, overlay->width);
        result = paint_measure_text(overlay, index, &style);
        span.least = span.most = widget->unwrapped_width;
        if (item->kind != ITEM_BUTTON)
            span.least = MIN(span.most, (int32_t)(NARROWEST_TEXT_EMS * style.size));
    } else if (item_is_container(item)) {
        span = span_of_children(overlay, item);
    } else if (is_figure(item)) {
        widget->width = 0;
        measure_figure(overlay, item, widget, MAX((given ?: overlay->width) - padding, 1));
        span.least = span.most = widget->width;
    }
    widget->span = (struct width_span){ span.least + padding, span.most + padding };
    if (given > 0 && !is_figure(item))
        widget->span = (struct width_span){
            CLAMP(widget->span.least, (int32_t)(NARROWEST_SHARE * (float)given), given), given
        };
    return result;
}

int overlay_find_spans(struct overlay *overlay)
{
    int result = 0;
    for (int32_t i = overlay_item_count(overlay) - 1; i >= 0 && result == 0; i--)
        if (overlay->widgets[i].shown && overlay->widgets[i].is_in_row)
            result = find_span(overlay, i);
    return result;
}

static int measure_text(struct overlay *overlay, int32_t index, int32_t room)
{
    struct widget *widget = &overlay->widgets[index];
    const struct text_style style = style_of(overlay, index, room);
    const int result = paint_text(overlay, index, &style);
    widget->width = widget->text.width;
    widget->height = widget->text.height;
    return result;
}

static int measure_column(struct overlay *overlay, const struct overlay_item *item,
                          struct widget *widget, int32_t room)
{
    int32_t gap = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        const int result = widget_measure(overlay, child, room, widget->align);
        if (result < 0)
            return result;
        widget->width = MAX(widget->width, overlay->widgets[child].width);
        widget->height += gap + overlay->widgets[child].height;
        gap = overlay_pixels(overlay, item->gap);
    }
    return 0;
}

/* Marks the items that start a line, and returns how many do. */
static int32_t break_row(struct overlay *overlay, const struct overlay_item *item, int32_t room)
{
    int32_t lines = 0, used = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        struct widget *widget = &overlay->widgets[child];
        used += overlay_pixels(overlay, item->gap) + widget->span.least;
        widget->starts_line = lines == 0 || used > room;
        lines += widget->starts_line;
        used = widget->starts_line ? widget->span.least : used;
    }
    return lines;
}

/* The narrowest room that needs no more lines makes them even: three and three, not five and one.
 */
static int32_t break_row_evenly(struct overlay *overlay, const struct overlay_item *item,
                                int32_t room)
{
    const int32_t lines = break_row(overlay, item, room);
    if (lines < 2)
        return lines;
    int32_t low = 0, high = room;
    while (low < high) {
        const int32_t middle = (low + high) / 2;
        if (break_row(overlay, item, middle) > lines)
            low = middle + 1;
        else
            high = middle;
    }
    return break_row(overlay, item, high);
}

/* On a line that is too long, each item gives up the same share of what it can spare. */
static int measure_line(struct overlay *overlay, int32_t first, int32_t gap, int32_t room)
{
    int64_t least = -gap, most = -gap;
    FOR_LINE(child, overlay, first)
    {
        least += gap + overlay->widgets[child].span.least;
        most += gap + overlay->widgets[child].span.most;
    }
    int result = 0;
    FOR_LINE(child, overlay, first)
    {
        const struct width_span span = overlay->widgets[child].span;
        int64_t share = room;
        if (most > room && least <= room)
            share = span.least + (span.most - span.least) * (room - least) / (most - least);
        result = result ?: widget_measure(overlay, child, (int32_t)share, ALIGN_AUTO);
    }
    return result;
}

static int measure_row(struct overlay *overlay, const struct overlay_item *item,
                       struct widget *widget, int32_t room)
{
    const int32_t gap = overlay_pixels(overlay, item->gap);
    widget->is_wrapped = break_row_evenly(overlay, item, room) > 1;
    int32_t above = 0;
    FOR_SHOWN_CHILDREN(child, overlay, item)
    {
        if (!overlay->widgets[child].starts_line)
            continue;
        const int result = measure_line(overlay, child, gap, room);
        if (result < 0)
            return result;
        const struct rect line = row_line_extent(overlay, child, gap);
        widget->width = MAX(widget->width, line.x1);
        widget->height += above + line.y1;
        above = gap;
    }
    return 0;
}

int widget_measure(struct overlay *overlay, int32_t index, int32_t room, enum align align)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct widget *widget = &overlay->widgets[index];
    const int32_t padding = side_padding(overlay, item);
    if (item->width > 0)
        room = MIN(room, overlay_pixels(overlay, item->width));
    const int32_t inside = MAX(room - padding, 1);
    widget->align = item->align ?: item->kind == ITEM_BUTTON ? ALIGN_CENTER : align;

    int result = 0;
    widget->width = widget->height = 0;
    if (item_has_text(item))
        result = measure_text(overlay, index, inside) ?: overlay_spend(overlay, &widget->content);
    else if (item->kind == ITEM_ROW)
        result = measure_row(overlay, item, widget, inside);
    else if (item_is_container(item))
        result = measure_column(overlay, item, widget, inside);
    else if (is_figure(item))
        measure_figure(overlay, item, widget, inside);
    else
        widget->width = MIN(gauge_width(overlay, item), inside);

    widget->width = item->width > 0 && !is_figure(item) ? MAX(room, 1) : widget->width + padding;
    widget->height += 2 * overlay_pixels(overlay, item->padding[1]);
    if (item->height > 0 && !is_figure(item))
        widget->height = MAX(overlay_pixels(overlay, item->height), 1);
    widget->width = MIN(widget->width, overlay->width);
    widget->full_height = widget->height;
    widget->height = MIN(widget->height, tallest(overlay, widget));
    return result;
}
