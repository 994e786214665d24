/* How items look. Each bitmap carries a hash of all that went into it, and is only painted again
 * when that changes. */
#include "overlay/seed_fill.h"
#include "overlay/widgets.h"

#define CAPTION_OPACITY 0.7F
#define PRESSED_OPACITY 0.25F
#define SELECTED_RIM 5.0F
#define WASH_OPACITY 0.13F /* of hairlines, bars' tracks and backdrops inside backdrops */

bool color_is_dark(struct color color)
{
    return color_luminance(color) < 0.3F;
}

static struct color contrast_with(bool dark)
{
    return color_from_hex(dark ? 0xf5f6f8 : 0x1b1f27);
}

uint32_t ink_on(bool dark, float opacity)
{
    return pixel_from_color(contrast_with(dark), opacity);
}

static bool is_selected(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    return item->background_opacity > 0 && item_is_selected(overlay->exhibit, item);
}

/* One whose own colour means something, such as a swatch, keeps that and gets a rim instead. */
static bool is_filled_with_accent(const struct overlay *overlay, int32_t index)
{
    return is_selected(overlay, index) && !overlay_item(overlay, index)->background.given;
}

static struct tint backdrop_tint(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct theme *theme = &overlay->exhibit->theme;
    if (is_filled_with_accent(overlay, index))
        return (struct tint){ true, theme->accent };
    const bool is_themed = !overlay->widgets[index].is_inset && item->kind != ITEM_BAR;
    return item->background.given || !is_themed ? item->background : theme->panel;
}

bool widget_is_on_dark(const struct overlay *overlay, int32_t index, bool behind_is_dark)
{
    const struct tint tint = backdrop_tint(overlay, index);
    const bool hides = tint.given && overlay_item(overlay, index)->background_opacity >= 0.5F;
    return hides ? color_is_dark(tint.color) : behind_is_dark;
}

uint32_t widget_foreground(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct theme *theme = &overlay->exhibit->theme;
    const bool on_dark = overlay->widgets[index].on_dark;
    if (item_has_text(item) && is_filled_with_accent(overlay, index))
        return ink_on(on_dark, 1);
    if (item->color.given || !item_has_text(item))
        return pixel_from_color(item->color.given ? item->color.color : theme->accent, 1);
    const bool themed = theme->text.given && !item->background.given;
    return pixel_from_color(themed ? theme->text.color : contrast_with(on_dark),
                            item->kind == ITEM_CAPTION ? CAPTION_OPACITY : 1);
}

static char *copy_run(char text[OVERLAY_MAX_TEXT_BYTES + 1], struct text_run run)
{
    const size_t length = MIN(run.length, OVERLAY_MAX_TEXT_BYTES);
    text[length] = '\0';
    return memcpy(text, run.start, length);
}

int paint_measure_text(struct overlay *overlay, int32_t index, const struct text_style *style)
{
    const struct text_run run = item_text(overlay->exhibit, overlay_item(overlay, index));
    struct widget *widget = &overlay->widgets[index];
    const uint64_t key = KEY_OF(overlay, hash_bytes(0, run.start, run.length),
                                lroundf(style->size * 64), style->max_width);
    if (widget->unwrapped_key == key)
        return 0;
    char text[OVERLAY_MAX_TEXT_BYTES + 1];
    struct text_block block;
    const int result = typesetter_measure(&overlay->typesetter, overlay->fonts, copy_run(text, run),
                                          style, &block);
    widget->unwrapped_width = block.width + 1; /* breaking rounds otherwise than shaping does */
    widget->unwrapped_key = result == 0 ? key : 0;
    return result;
}

int paint_text(struct overlay *overlay, int32_t index, const struct text_style *style)
{
    const struct text_run run = item_text(overlay->exhibit, overlay_item(overlay, index));
    struct widget *widget = &overlay->widgets[index];
    const uint64_t words = hash_bytes(0, run.start, run.length);
    const uint64_t key = KEY_OF(overlay, index, words, lroundf(style->size * 64), style->max_width,
                                style->max_height, style->align, style->color, style->halo);
    if (widget->content.key == key)
        return 0;
    char text[OVERLAY_MAX_TEXT_BYTES + 1];
    return bitmap_stamp(&widget->content, key,
                        typesetter_draw(&overlay->typesetter, overlay->fonts, copy_run(text, run),
                                        style, &widget->content, &widget->text));
}

static struct point2 size_of(const struct bitmap *bitmap)
{
    return (struct point2){ (float)bitmap->width, (float)bitmap->height };
}

static int fill_box(struct overlay *overlay, struct bitmap *bitmap, struct point2 size,
                    float radius, uint32_t color)
{
    polygon_add_box(&overlay->polygon, (struct point2){ 0, 0 }, size, radius, false);
    return polygon_fill(&overlay->polygon, bitmap, color);
}

static int fill_rim(struct overlay *overlay, struct bitmap *bitmap, float radius, float thickness,
                    uint32_t color)
{
    const float width = fmaxf(roundf(thickness * overlay->scale), 1);
    const struct point2 size = size_of(bitmap);
    polygon_add_box(&overlay->polygon, (struct point2){ width, width },
                    (struct point2){ size.x - width, size.y - width }, radius - width, true);
    return fill_box(overlay, bitmap, size, radius, color);
}

int paint_backdrop(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    struct widget *widget = &overlay->widgets[index];
    struct bitmap *bitmap = &widget->backdrop;
    if (item->background_opacity == 0)
        return bitmap_reset(bitmap, 0, 0);

    const struct tint tint = backdrop_tint(overlay, index);
    const struct color plain = color_from_hex(widget->on_dark ? 0x14171d : 0xffffff);
    const uint32_t wash = pixel_from_color(contrast_with(widget->on_dark), WASH_OPACITY);
    const bool washed = !tint.given && (widget->is_inset || item->kind == ITEM_BAR);
    uint32_t color =
        washed ? wash : pixel_from_color(tint.given ? tint.color : plain, item->background_opacity);
    if (item->pressed && item_is_control(item))
        color = pixel_over(ink_on(widget->on_dark, PRESSED_OPACITY), color);
    const bool is_ringed = is_selected(overlay, index) && item->background.given;
    const uint32_t hairline = washed || item->background.given ? 0 : wash;
    const uint32_t rim = is_ringed ? pixel_from_color(overlay->exhibit->theme.accent, 1) : hairline;
    const uint64_t key = KEY_OF(overlay, index, widget->width, widget->height, overlay->width,
                                overlay->height, color, rim, lroundf(overlay->scale * 1024));
    if (bitmap->key == key)
        return 0;
    const float radius = item->radius * overlay->scale;
    return bitmap_stamp(bitmap, key,
                 bitmap_reset(bitmap, widget->width, widget->height)
                     ?: fill_box(overlay, bitmap, size_of(bitmap), radius, color)
                     ?: fill_rim(overlay, bitmap, radius, is_ringed ? SELECTED_RIM : 1, rim));
}

/* A dot with a plus, a white ring and a halo, which stand out on any surface. */
static int paint_marker(struct overlay *overlay, struct bitmap *bitmap, uint32_t color, bool dark)
{
    struct scan_polygon *polygon = &overlay->polygon;
    const float half = (float)bitmap->width / 2, arm = half * 0.27F, stroke = half * 0.11F;
    const struct {
        float radius;
        uint32_t color;
    } discs[] = { { 1, pixel_scale(color, 64) }, { 0.68F, 0xffffffff }, { 0.57F, color } };
    int result = 0;
    for (size_t i = 0; i < COUNT_OF(discs) && result == 0; i++) {
        polygon_add_disc(polygon, (struct point2){ half, half }, half * discs[i].radius);
        result = polygon_fill(polygon, bitmap, discs[i].color);
    }
    polygon_add_line(polygon, (struct point2){ half - arm, half },
                     (struct point2){ half + arm, half }, stroke);
    polygon_add_line(polygon, (struct point2){ half, half - arm },
                     (struct point2){ half, half + arm }, stroke);
    return polygon_fill(polygon, bitmap, pixel_from_color(contrast_with(dark), 1)) ?: result;
}

/* A track, filled as far as a knob whose white ring stands out on any ground. */
static int paint_slider(struct overlay *overlay, int32_t index, uint32_t color)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct bitmap *bitmap = &overlay->widgets[index].content;
    struct scan_polygon *polygon = &overlay->polygon;
    const struct point2 size = size_of(bitmap);
    const float half = fminf(size.x, size.y) / 2, rail = half / 4;
    const struct point2 knob = { half + (size.x - 2 * half) * item->value, size.y / 2 };
    const struct point2 start = { half - rail, knob.y - rail };
    polygon_add_box(polygon, start, (struct point2){ size.x - start.x, knob.y + rail }, rail,
                    false);
    int result = polygon_fill(polygon, bitmap, ink_on(overlay->widgets[index].on_dark, 0.3F));
    polygon_add_box(polygon, start, (struct point2){ knob.x, knob.y + rail }, rail, false);
    polygon_add_disc(polygon, knob, half);
    result = polygon_fill(polygon, bitmap, color) ?: result;
    polygon_add_disc(polygon, knob, half * (item->pressed ? 0.4F : 0.72F));
    return polygon_fill(polygon, bitmap, 0xffffffff) ?: result;
}

static void paint_qr_code(const struct overlay_item *item, struct bitmap *bitmap, uint32_t color)
{
    const struct image *code = &item->picture;
    const size_t width = (size_t)bitmap->width, height = (size_t)bitmap->height;
    const uint32_t dark = item->color.given ? color : 0xff000000;
    for (size_t y = 0; y < height; y++) {
        const size_t row = y * code->height / height * code->width;
        for (size_t x = 0; x < width; x++)
            bitmap->pixels[y * width + x] =
                code->pixels[row + x * code->width / width][0] ? 0xffffffff : dark;
    }
}

static int paint_shape(struct overlay *overlay, const struct overlay_item *item,
                       struct bitmap *bitmap, uint32_t color)
{
    const float *points = item->points.items;
    const size_t count = item->points.count;
    const struct point2 size = item_figure_size(item);
    const float x = (float)bitmap->width / size.x, y = (float)bitmap->height / size.y;
    for (size_t i = 0, last = count - 2; i < count; last = i, i += 2)
        polygon_add_edge(&overlay->polygon,
                         (struct point2){ points[last] * x, points[last + 1] * y },
                         (struct point2){ points[i] * x, points[i + 1] * y });
    return polygon_fill(&overlay->polygon, bitmap, color);
}

/* The fill runs on the picture at its own size, where thin walls are still whole. */
static int find_region(const struct overlay_item *region, const struct image *picture,
                       struct widget *widget, int32_t width, int32_t height)
{
    const struct seed seed = { (int32_t)region->points.items[0], (int32_t)region->points.items[1] };
    struct image mask;
    struct rect bounds;
    int result = seed_fill(picture, seed, region->tolerance, &mask, &bounds);
    if (result < 0)
        return result;
    const double x = (double)width / picture->width, y = (double)height / picture->height;
    const struct rect reach = { (int32_t)((bounds.x0 - 1) * x) - 1,
                                (int32_t)((bounds.y0 - 1) * y) - 1,
                                (int32_t)((bounds.x1 + 1) * x) + 2,
                                (int32_t)((bounds.y1 + 1) * y) + 2 };
    widget->window = rect_intersect(reach, (struct rect){ 0, 0, width, height });
    result = bitmap_resample(&widget->mask, &mask, width, height, widget->window);
    image_finish(&mask);
    return result;
}

static int paint_region(struct overlay *overlay, int32_t index, uint32_t color)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    const struct bitmap *shown = &overlay->widgets[item->parent].content;
    const struct rect place = widget_inside(overlay, item->parent);
    struct widget *widget = &overlay->widgets[index];
    int result = 0;
    if (widget->mask.key != shown->key)
        result =
            bitmap_stamp(&widget->mask, shown->key,
                         find_region(item, &overlay->exhibit->items.items[item->parent].picture,
                                     widget, shown->width, shown->height));
    widget->x = place.x0 + widget->window.x0;
    widget->y = place.y0 + widget->window.y0;
    widget->width = widget->mask.width;
    widget->height = widget->mask.height;

    const uint64_t key = KEY_OF(overlay, index, shown->key, color);
    if (result < 0 || widget->content.key == key)
        return result;
    result = bitmap_reset(&widget->content, widget->width, widget->height);
    for (size_t i = 0; i < (size_t)widget->content.width * (size_t)widget->content.height; i++)
        widget->content.pixels[i] = pixel_scale(color, widget->mask.pixels[i] >> 24);
    return bitmap_stamp(&widget->content, key, result);
}

static int paint_figure(struct overlay *overlay, int32_t index, uint32_t color)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    struct bitmap *bitmap = &overlay->widgets[index].content;
    const struct point2 size = size_of(bitmap);
    switch (item->kind) {
    case ITEM_PICTURE:
        return bitmap_resample(bitmap, &item->picture, bitmap->width, bitmap->height,
                               (struct rect){ 0, 0, bitmap->width, bitmap->height });
    case ITEM_SHAPE:
        return paint_shape(overlay, item, bitmap, color);
    case ITEM_SLIDER:
        return paint_slider(overlay, index, color);
    case ITEM_QR:
        paint_qr_code(item, bitmap, color);
        return 0;
    case ITEM_BAR:
        return fill_box(overlay, bitmap, (struct point2){ size.x * item->value, size.y },
                        item->radius * overlay->scale, color);
    default:
        return paint_marker(
            overlay, bitmap, color,
            color_is_dark(item->color.given ? item->color.color : overlay->exhibit->theme.accent));
    }
}

int paint_content(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    struct widget *widget = &overlay->widgets[index];
    const uint32_t color = widget_foreground(overlay, index);
    const struct overlay_item *owner =
        item->kind == ITEM_REGION ? &overlay->exhibit->items.items[item->parent] : item;
    if (owner->kind == ITEM_PICTURE && !owner->picture.pixels)
        return 0;
    if (item->kind == ITEM_REGION)
        return paint_region(overlay, index, color);

    const struct rect inside = widget_inside(overlay, index);
    const int32_t width = inside.x1 - inside.x0, height = inside.y1 - inside.y0;
    const uint64_t key = KEY_OF(overlay, index, width, height, overlay->width, overlay->height,
                                color, lroundf(item->value * (float)width * 256),
                                item->kind == ITEM_SLIDER && item->pressed, widget->on_dark);
    if (widget->content.key == key)
        return 0;
    int result = bitmap_reset(&widget->content, width, height);
    if (widget->content.width > 0)
        result = paint_figure(overlay, index, color);
    return bitmap_stamp(&widget->content, key, result);
}

struct point2 item_figure_size(const struct overlay_item *item)
{
    struct point2 size = { (float)item->picture.width, (float)item->picture.height };
    for (size_t i = 0; i < item->points.count; i += 2)
        size = (struct point2){ fmaxf(size.x, item->points.items[i]),
                                fmaxf(size.y, item->points.items[i + 1]) };
    return size;
}
