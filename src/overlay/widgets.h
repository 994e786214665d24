/* The inside of an overlay. Each item of the exhibit has a widget, which holds what the item comes
 * to on this screen. A frame takes three steps:
 *
 *     layout.c    which widgets show; measure.c their sizes (text is drawn to learn it);
 *                 stacks.c, cards.c and place.c their places
 *     paint.c     their other bitmaps; leader.c their lines; trim.c close buttons and rings
 *     overlay.c   those bitmaps as sprites, in order
 */
#pragma once

#include "base/hash.h"
#include "overlay/pins.h"
#include "overlay/text.h"

enum { SCREEN_MARGIN = 56, STACK_GAP = 20 }; /* in the exhibit's units */

/* The widths that an item of a row can bear, and that it would like. */
struct width_span {
    int32_t least, most;
};

struct widget {
    int32_t root; /* the outermost item that it is in */
    bool is_in_row, is_on_card;
    bool has_controls; /* anywhere in it, if it is outermost */
    bool shown;
    float level;   /* rises from 0 to 1 as it fades in */
    float opacity; /* with its level, and those of its parents */
    bool on_dark;  /* what lies behind its content is dark */
    bool is_inset; /* on the backdrop of another */
    int32_t width, height;
    int32_t full_height; /* before it was cut to what the screen has */
    int32_t x, y;
    enum align align; /* of its content */

    struct width_span span;
    bool starts_line, is_wrapped; /* of an item in a row, and of a row */
    int32_t unwrapped_width;      /* of its text */
    uint64_t unwrapped_key;

    int32_t scroll; /* of a card, as are the next */
    bool is_flipped, covers_others;
    struct bitmap close_button;

    struct bitmap backdrop, content;
    struct text_block text;
    struct bitmap mask; /* of a region */
    struct rect window; /* the part of the scaled picture that the mask covers */
    struct bitmap line; /* all the strips of its leader line, one after another */
};

/* As much of the measuring tool's line as is on the screen. With one end it has no length. */
struct ruler_line {
    bool is_shown;
    struct point2 ends[2];
    bool has_dot[2];
    struct bitmap strips[2]; /* of its dark rim, and of itself */
};

struct overlay {
    const struct exhibit *exhibit;
    struct fonts *fonts;
    uint64_t serial;       /* keeps the revisions of its sprites apart from other overlays' */
    int32_t width, height; /* of the picture */
    float scale;           /* pixels for each unit of the exhibit's lengths */
    float text_zoom;       /* on top of that */
    float shrink;          /* the part of the scale that makes the stacks fit */
    uint64_t shrink_key;
    bool has_built;
    float fade_step; /* how far levels may move in this frame */
    bool fading;
    uint32_t halo;      /* behind text that has no backdrop */
    size_t pixels_used; /* by this frame's bitmaps */

    struct rect taken[PLACE_ASIDE]; /* by each stack */
    int32_t misfit;                 /* an item of a stack for which there is no room, or NONE */
    struct rect clip;               /* for the next sprites; only its rows count */
    struct bitmap ring;
    struct ruler_line ruler;

    struct widget *widgets;
    struct pin_projection *projections; /* one for each pin */
    uint64_t projections_key;
    ARRAY(struct sprite) sprites;
    struct typesetter typesetter;
    struct scan_polygon polygon;
};

static inline int32_t overlay_item_count(const struct overlay *overlay)
{
    return overlay->exhibit ? (int32_t)overlay->exhibit->items.count : 0;
}

static inline const struct overlay_item *overlay_item(const struct overlay *overlay, int32_t index)
{
    return &overlay->exhibit->items.items[index];
}

/* This item, or else the first of its later siblings that shows, or NONE. */
static inline int32_t first_shown(const struct overlay *overlay, int32_t index)
{
    while (index != NONE && !overlay->widgets[index].shown)
        index = overlay_item(overlay, index)->next_sibling;
    return index;
}

#define FOR_SHOWN_CHILDREN(child, overlay, item)                                     \
    for (int32_t child = first_shown(overlay, (item)->first_child); (child) != NONE; \
         (child) = first_shown(overlay, overlay_item(overlay, child)->next_sibling))

/* The items on one line of a row. */
#define FOR_LINE(child, overlay, first)                                                     \
    for (int32_t child = (first);                                                           \
         (child) != NONE && ((child) == (first) || !(overlay)->widgets[child].starts_line); \
         (child) = first_shown(overlay, overlay_item(overlay, child)->next_sibling))

/* A bitmap's key, from the numbers that go into it. */
#define KEY_OF(overlay, ...)                                          \
    (hash_bytes((overlay)->serial, (const uint64_t[]){ __VA_ARGS__ }, \
                sizeof((uint64_t[]){ __VA_ARGS__ })) |                \
     1)

static inline struct rect rect_grow(struct rect rect, int32_t by)
{
    return (struct rect){ rect.x0 - by, rect.y0 - by, rect.x1 + by, rect.y1 + by };
}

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

#define NO_CLIP ((struct rect){ INT32_MIN, INT32_MIN, INT32_MAX, INT32_MAX })

/* Where it can be seen. What scrolls on a card stops a little short of the card's edges. */
static inline struct rect widget_clip(const struct overlay *overlay, int32_t index)
{
    const struct widget *widget = &overlay->widgets[index], *card = &overlay->widgets[widget->root];
    if (!widget->is_on_card || widget == card || card->full_height <= card->height)
        return NO_CLIP;
    return rect_grow(widget_area(card), -overlay_pixels(overlay, 12));
}

/* Astride the card's corner, where it covers no text. */
static inline struct rect card_close_area(const struct overlay *overlay, const struct widget *card)
{
    const int32_t inset = overlay_pixels(overlay, 10);
    const int32_t x = card->x + card->width - inset, y = card->y + inset;
    return rect_grow((struct rect){ x, y, x, y }, MAX(overlay_pixels(overlay, 26), 1));
}

/* `background` is the colour of the picture, as near as one colour can say. */
int overlay_lay_out(struct overlay *overlay, struct color background);
int overlay_find_spans(struct overlay *overlay);
int widget_measure(struct overlay *overlay, int32_t index, int32_t room, enum align align);
/* The size of the line of a row that starts with `first`, as a rectangle from the origin. */
struct rect row_line_extent(const struct overlay *overlay, int32_t first, int32_t gap);
void widget_place(struct overlay *overlay, int32_t index, int32_t x, int32_t y);
/* Where something of `size` starts in the first, middle or last `third` of a side of the screen. */
int32_t overlay_align_to_screen(const struct overlay *overlay, int32_t size, int32_t screen,
                                int32_t third);
/* Returns an item for which there is no room, or NONE. */
int32_t overlay_place_stacks(struct overlay *overlay);
void card_place(struct overlay *overlay, int32_t index);

/* Counts a bitmap against the frame's allowance, and gives -E2BIG past it. */
int overlay_spend(struct overlay *overlay, const struct bitmap *bitmap);
int overlay_add_sprite(struct overlay *overlay, const struct bitmap *bitmap, int32_t x, int32_t y,
                       float opacity);
int overlay_add_fill(struct overlay *overlay, struct rect area, uint32_t color);

/* Of a picture, or from the origin to the far corners of a shape. */
struct point2 item_figure_size(const struct overlay_item *item);

bool color_is_dark(struct color color);
/* Whether a widget's content lies on something dark, given what lies behind the widget. */
bool widget_is_on_dark(const struct overlay *overlay, int32_t index, bool behind_is_dark);
uint32_t widget_foreground(const struct overlay *overlay, int32_t index);
/* Nearly white or nearly black, whichever stands out. */
uint32_t ink_on(bool dark, float opacity);

/* Each brings a bitmap of a widget up to date. Text needs no size; the others do. */
int paint_text(struct overlay *overlay, int32_t index, const struct text_style *style);
/* Only finds its `unwrapped_width`. */
int paint_measure_text(struct overlay *overlay, int32_t index, const struct text_style *style);
int paint_backdrop(struct overlay *overlay, int32_t index);
int paint_content(struct overlay *overlay, int32_t index);

/* Adds the sprites of a line from a widget to its pin. */
int leader_add(struct overlay *overlay, int32_t index);
/* The pin that ruler_project places, or NONE. */
int32_t ruler_label_pin(const struct overlay *overlay, const struct scene *scene);
void ruler_project(struct overlay *overlay, const struct overlay_frame *frame);
int ruler_add(struct overlay *overlay);
int card_add_trim(struct overlay *overlay, int32_t index);
int focus_add_ring(struct overlay *overlay);
