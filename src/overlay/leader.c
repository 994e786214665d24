/* A line from an item to its pin: straight out of the nearer side, then at 45 degrees. The ruler's
 * line is drawn in the same way.
 *
 * It moves with every frame, and its bounding box may be most of the screen. So it is cut into
 * short strips, each a sprite, and costs in proportion to its length. */
#include <errno.h>

#include "base/hash.h"
#include "overlay/widgets.h"

enum { STRIP_LENGTH = 32 };

/* In the exhibit's units. */
#define LINE_WIDTH 2.0F
#define DOT_RADIUS 5.0F
#define RULER_WIDTH 4.0F
#define RULER_DOT_RADIUS 8.0F
#define RULER_RIM 1.5F

struct pen {
    struct overlay *overlay;
    struct bitmap *store;
    size_t used; /* pixels of the store */
    float width, dot_radius, opacity;
    int32_t reach; /* how far ink spreads from the middle of the line */
    uint32_t color;
};

/* Makes room for the longest line, so that earlier strips never move and no frame allocates. */
static int pen_begin(struct pen *pen)
{
    struct overlay *overlay = pen->overlay;
    pen->reach = (int32_t)pen->width + 2;
    const int32_t longest = overlay->width + overlay->height + 16 * pen->reach;
    if (pen->store->height != longest &&
        bitmap_reset(pen->store, STRIP_LENGTH + 2 * pen->reach + 1, longest) < 0)
        return -ENOMEM;
    if (!ARRAY_RESERVE(&overlay->sprites, overlay->sprites.count + longest / STRIP_LENGTH + 3))
        return -ENOMEM;
    return overlay_spend(overlay, pen->store);
}

/* Fills the polygon, which has been drawn relative to the corner of `area`. */
static int add_strip(struct pen *pen, struct rect area)
{
    struct bitmap strip = { .pixels = pen->store->pixels + pen->used,
                            .capacity = pen->store->capacity - pen->used };
    strip.width = area.x1 - area.x0;
    strip.height = area.y1 - area.y0;
    const size_t count = (size_t)strip.width * (size_t)strip.height;
    if (count > strip.capacity)
        strip.width = strip.height = 0;
    else
        pen->used += count;
    const size_t bytes = (size_t)strip.width * (size_t)strip.height * sizeof *strip.pixels;
    memset(strip.pixels, 0, bytes);
    const int result = polygon_fill(&pen->overlay->polygon, &strip, pen->color);
    strip.key = hash_bytes((uint64_t)strip.width, strip.pixels, bytes);
    return result ?: overlay_add_sprite(pen->overlay, &strip, area.x0, area.y0, pen->opacity);
}

static struct point2 relative_to(struct point2 point, struct rect area)
{
    return (struct point2){ point.x - (float)area.x0, point.y - (float)area.y0 };
}

static struct rect around(struct point2 a, struct point2 b, int32_t reach)
{
    return (struct rect){ (int32_t)fminf(a.x, b.x) - reach, (int32_t)fminf(a.y, b.y) - reach,
                          (int32_t)fmaxf(a.x, b.x) + reach, (int32_t)fmaxf(a.y, b.y) + reach };
}

/* The strips meet between whole pixels, and each holds all of the line that crosses it. */
static int add_segment(struct pen *pen, struct point2 from, struct point2 to)
{
    const struct point2 run = { to.x - from.x, to.y - from.y };
    if (run.x == 0 && run.y == 0)
        return 0;
    const bool steep = fabsf(run.y) > fabsf(run.x);
    const struct rect screen = { 0, 0, pen->overlay->width, pen->overlay->height };
    const struct rect whole = rect_intersect(around(from, to, pen->reach), screen);
    int result = 0;
    for (int32_t start = steep ? whole.y0 : whole.x0;
         start < (steep ? whole.y1 : whole.x1) && result == 0; start += STRIP_LENGTH) {
        struct point2 ends[2];
        for (int i = 0; i < 2; i++) {
            const float along = (float)(start + i * STRIP_LENGTH);
            const float share = steep ? (along - from.y) / run.y : (along - from.x) / run.x;
            ends[i] = (struct point2){ from.x + share * run.x, from.y + share * run.y };
        }
        struct rect band = whole;
        *(steep ? &band.y0 : &band.x0) = start;
        *(steep ? &band.y1 : &band.x1) = start + STRIP_LENGTH;
        const struct rect area =
            rect_intersect(rect_intersect(band, whole), around(ends[0], ends[1], pen->reach));
        if (rect_is_empty(area))
            continue;
        polygon_add_line(&pen->overlay->polygon, relative_to(from, area), relative_to(to, area),
                         pen->width);
        result = add_strip(pen, area);
    }
    return result;
}

static int add_dot(struct pen *pen, struct point2 center)
{
    const float radius = fmaxf(pen->dot_radius, pen->width);
    const struct rect area = around(center, center, (int32_t)radius + 2);
    polygon_add_disc(&pen->overlay->polygon, relative_to(center, area), radius);
    return add_strip(pen, area);
}

/* False for a pin that the item covers. */
static bool route(struct rect box, struct point2 pin, struct point2 *start, struct point2 *elbow)
{
    const struct point2 nearest = { CLAMP(pin.x, (float)box.x0, (float)box.x1),
                                    CLAMP(pin.y, (float)box.y0, (float)box.y1) };
    if (fabsf(pin.x - nearest.x) > fabsf(pin.y - nearest.y)) {
        *start = (struct point2){ nearest.x, (float)((box.y0 + box.y1) >> 1) };
        const float straight = fmaxf(fabsf(pin.x - start->x) - fabsf(pin.y - start->y), 0);
        *elbow = (struct point2){ start->x + copysignf(straight, pin.x - start->x), start->y };
    } else {
        *start = (struct point2){ (float)((box.x0 + box.x1) >> 1), nearest.y };
        const float straight = fmaxf(fabsf(pin.y - start->y) - fabsf(pin.x - start->x), 0);
        *elbow = (struct point2){ start->x, start->y + copysignf(straight, pin.y - start->y) };
    }
    return nearest.x != pin.x || nearest.y != pin.y;
}

int leader_add(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    const struct pin_projection *projection = &overlay->projections[item->pin];
    struct widget *widget = &overlay->widgets[index];
    const struct point2 pin = { (float)projection->x, (float)projection->y };
    struct point2 start, elbow;
    if (!projection->in_view || !route(widget_area(widget), pin, &start, &elbow))
        return 0;

    struct pen pen = {
        .overlay = overlay,
        .store = &widget->line,
        .width = fmaxf(LINE_WIDTH * overlay->scale, 1),
        .dot_radius = DOT_RADIUS * overlay->scale,
        .opacity = widget->opacity * (projection->covered ? 0.3F : 1),
        .color = pixel_from_color(overlay->exhibit->theme.accent, 1),
    };
    return pen_begin(&pen) ?: add_segment(&pen, start, elbow) ?: add_segment(&pen, elbow, pin) ?: add_dot(&pen, pin);
}

/* The dark rim comes first, so that it shows on any model. */
int ruler_add(struct overlay *overlay)
{
    struct ruler_line *line = &overlay->ruler;
    int result = 0;
    for (int layer = 0; layer < 2 && line->is_shown && result == 0; layer++) {
        const float rim = layer == 0 ? fmaxf(RULER_RIM * overlay->scale, 0.75F) : 0;
        struct pen pen = {
            .overlay = overlay,
            .store = &line->strips[layer],
            .width = fmaxf(RULER_WIDTH * overlay->scale, 1) + 2 * rim,
            .dot_radius = RULER_DOT_RADIUS * overlay->scale + rim,
            .opacity = 1,
            .color =
                layer == 0 ? ink_on(false, 1) : pixel_from_color(overlay->exhibit->theme.accent, 1),
        };
        result = pen_begin(&pen) ?: add_segment(&pen, line->ends[0], line->ends[1]);
        for (int end = 0; end < 2 && result == 0; end++)
            result = line->has_dot[end] ? add_dot(&pen, line->ends[end]) : 0;
    }
    return result;
}
