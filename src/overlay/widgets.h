/* The inside of an overlay. Each item of the exhibit has a widget, which holds what the item comes
 * to on this screen. A frame takes three steps:
 *
 *     layout.c    which widgets show, their sizes (text is drawn to learn it), and their places
 *     paint.c     their other bitmaps; leader.c their lines
 *     overlay.c   those bitmaps as sprites, in order
 */
#pragma once

#include "overlay/pins.h"
#include "overlay/text.h"

struct widget {
    bool shown;
    float level;   /* rises from 0 to 1 as it fades in */
    float opacity; /* with its level, and those of its parents */
    bool on_dark;  /* what lies behind its content is dark */
    bool is_inset; /* on the backdrop of another */
    int32_t width, height;
    int32_t x, y;
    enum align align; /* of its content */

    struct bitmap backdrop, content;
    struct text_block text;
    struct bitmap mask; /* of a region */
    struct rect window; /* the part of the scaled picture that the mask covers */
    struct bitmap line; /* all the strips of its leader line, one after another */
};

struct overlay {
    const struct exhibit *exhibit;
    struct fonts *fonts;
    uint64_t serial;       /* keeps the revisions of its sprites apart from other overlays' */
    int32_t width, height; /* of the picture */
    float scale;           /* pixels for each unit of the exhibit's lengths */
    float fade_step;       /* how far levels may move in this frame */
    bool fading;
    uint32_t halo;      /* behind text that has no backdrop */
    size_t pixels_used; /* by this frame's bitmaps */

    struct widget *widgets;
    struct pin_projection *projections; /* one for each pin */
    uint64_t projections_key;
    ARRAY(struct sprite) sprites;
    struct typesetter typesetter;
    struct scan_polygon polygon;
};

static inline int32_t overlay_pixels(const struct overlay *overlay, float length)
{
    return (int32_t)lroundf(length * overlay->scale);
}

static inline struct rect widget_area(const struct widget *widget)
{
    return (struct rect){ widget->x, widget->y, widget->x + widget->width,
                          widget->y + widget->height };
}

/* Its area less its padding. */
static inline struct rect widget_inside(const struct overlay *overlay, int32_t index)
{
    const float *padding = overlay->exhibit->items.items[index].padding;
    const int32_t x = overlay_pixels(overlay, padding[0]), y = overlay_pixels(overlay, padding[1]);
    const struct rect area = widget_area(&overlay->widgets[index]);
    return (struct rect){ area.x0 + x, area.y0 + y, area.x1 - x, area.y1 - y };
}

/* `background` is the colour of the picture, as near as one colour can say. */
int overlay_lay_out(struct overlay *overlay, struct color background);
/* Counts a bitmap against the frame's allowance, and gives -E2BIG past it. */
int overlay_spend(struct overlay *overlay, const struct bitmap *bitmap);
int overlay_add_sprite(struct overlay *overlay, const struct bitmap *bitmap, int32_t x, int32_t y,
                       float opacity);

/* Of a picture, or from the origin to the far corners of a shape. */
struct point2 item_figure_size(const struct overlay_item *item);

bool color_is_dark(struct color color);
/* Whether a widget's content lies on something dark, given what lies behind the widget. */
bool widget_is_on_dark(const struct overlay *overlay, int32_t index, bool behind_is_dark);
uint32_t item_foreground(const struct overlay *overlay, const struct overlay_item *item,
                         bool on_dark);

/* Each brings a bitmap of a widget up to date. Text needs no size; the others do. */
int paint_text(struct overlay *overlay, int32_t index, const struct text_style *style);
int paint_backdrop(struct overlay *overlay, int32_t index);
int paint_content(struct overlay *overlay, int32_t index);

/* Adds the sprites of a line from a widget to its pin. */
int leader_add(struct overlay *overlay, int32_t index);
