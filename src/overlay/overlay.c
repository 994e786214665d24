#include <errno.h>
#include <stdatomic.h>

#include "base/hash.h"
#include "overlay/pieces.h"

#define FADE_SECONDS 0.2

/* Bitmaps may cover this many pixels at a time: 256 MB, or eight 4K screens. */
enum { MAX_PIXELS = 64 << 20 };

struct overlay *overlay_create(const struct exhibit *exhibit, struct fonts *fonts)
{
    static atomic_uint_least32_t created;
    struct overlay *overlay = calloc(1, sizeof *overlay);
    if (!overlay || !exhibit || exhibit->items.count == 0)
        return overlay;
    overlay->pieces = calloc(exhibit->items.count, sizeof *overlay->pieces);
    overlay->sightings = calloc(exhibit->pins.count + 1, sizeof *overlay->sightings);
    if (!overlay->pieces || !overlay->sightings) {
        overlay_destroy(overlay);
        return NULL;
    }
    overlay->exhibit = exhibit;
    overlay->fonts = fonts;
    overlay->serial = hash_word(0, atomic_fetch_add(&created, 1));
    return overlay;
}

void overlay_destroy(struct overlay *overlay)
{
    if (!overlay)
        return;
    for (size_t i = 0; overlay->exhibit && i < overlay->exhibit->items.count; i++) {
        bitmap_finish(&overlay->pieces[i].backdrop);
        bitmap_finish(&overlay->pieces[i].content);
        bitmap_finish(&overlay->pieces[i].mask);
        bitmap_finish(&overlay->pieces[i].line);
    }
    free(overlay->pieces);
    free(overlay->sightings);
    ARRAY_FINISH(&overlay->sprites);
    typesetter_finish(&overlay->typesetter);
    polygon_finish(&overlay->polygon);
    free(overlay);
}

int overlay_spend(struct overlay *overlay, const struct bitmap *bitmap)
{
    overlay->pixels_used += bitmap->capacity;
    return overlay->pixels_used > MAX_PIXELS ? -E2BIG : 0;
}

int overlay_add_sprite(struct overlay *overlay, const struct bitmap *bitmap, int32_t x, int32_t y,
                       float opacity)
{
    const uint8_t level = (uint8_t)lroundf(opacity * 255);
    if (bitmap->width == 0 || level == 0)
        return 0;
    struct sprite *sprite = ARRAY_APPEND(&overlay->sprites);
    if (!sprite)
        return -ENOMEM;
    sprite->area = (struct rect){ x, y, x + bitmap->width, y + bitmap->height };
    sprite->pixels = bitmap->pixels;
    sprite->opacity = level;
    sprite->revision = bitmap->key;
    return 0;
}

/* Each pin costs a ray through the scene, so they are only sighted when something has moved. */
static void sight_pins(struct overlay *overlay, const struct overlay_frame *frame)
{
    const struct scene *scene = frame->scene;
    if (!scene)
        return;
    uint64_t key = hash_word(hash_word(scene->identity, scene->pose_revision),
                             (uint64_t)frame->width << 32 | (uint32_t)frame->height);
    key = frame->views ? hash_bytes(key, frame->views, sizeof *frame->views)
                       : hash_bytes(key, &scene->time, sizeof scene->time);
    for (size_t i = 0; key != overlay->sightings_key && i < overlay->exhibit->pins.count; i++)
        overlay->sightings[i] = pin_sight(&overlay->exhibit->pins.items[i], frame);
    overlay->sightings_key = key;
}

struct color overlay_ground(const struct scene *scene)
{
    const bool is_plain = scene && (scene->background.kind == BACKGROUND_COLOR ||
                                    scene->background.kind == BACKGROUND_GRADIENT);
    return is_plain ? scene->background.color : color_grey(0);
}

static int add_content(struct overlay *overlay, int32_t index)
{
    const struct item *item = &overlay->exhibit->items.items[index];
    const struct piece *piece = &overlay->pieces[index];
    if (item_is_container(item))
        return 0;
    const int result =
        item_has_text(item) ? 0
                            : paint_content(overlay, index) ?: overlay_spend(overlay, &piece->content);
    const struct rect inside = piece_inside(overlay, index);
    int32_t x = inside.x0, y = inside.y0;
    if (item_has_text(item)) {
        const struct text_block *text = &piece->text;
        const enum align side = piece->align ?: text->right_to_left ? ALIGN_RIGHT : ALIGN_LEFT;
        x += align_offset(side, inside.x1 - inside.x0 - text->width) - text->margin;
        y += (inside.y1 - inside.y0 - text->height) / 2 - text->margin;
    }
    return result ?: overlay_add_sprite(overlay, &piece->content, x, y, piece->opacity);
}

static int add_tree(struct overlay *overlay, int32_t index)
{
    const struct item *items = overlay->exhibit->items.items;
    const struct piece *piece = &overlay->pieces[index];
    if (!piece->shown)
        return 0;
    int result = paint_backdrop(overlay, index) ?: overlay_spend(overlay, &piece->backdrop);
    if (result == 0)
        result = overlay_add_sprite(overlay, &piece->backdrop, piece->x, piece->y, piece->opacity)
                     ?: add_content(overlay, index);
    for (int32_t i = items[index].first_child; i != NONE && result == 0; i = items[i].next_sibling)
        result = add_tree(overlay, i);
    return result;
}

/* Lines lie lowest, then what follows a pin, then what is fixed to the screen. */
static int add_sprites(struct overlay *overlay)
{
    const struct item *items = overlay->exhibit->items.items;
    const int32_t count = (int32_t)overlay->exhibit->items.count;
    int result = 0;
    for (int32_t i = 0; i < count && result == 0; i++)
        if (overlay->pieces[i].shown && items[i].pin != NONE && items[i].place != PLACE_PIN)
            result = leader_add(overlay, i);
    for (int pinned = 1; pinned >= 0; pinned--)
        for (int32_t i = 0; i < count && result == 0; i++)
            if (items[i].parent == NONE && (items[i].place == PLACE_PIN) == pinned)
                result = add_tree(overlay, i);
    return result;
}

int overlay_build(struct overlay *overlay, const struct overlay_frame *frame,
                  struct overlay_sprites *sprites)
{
    *sprites = (struct overlay_sprites){ 0 };
    if (!overlay->exhibit)
        return 0;
    const bool is_first = overlay->width == 0;
    overlay->fade_step =
        frame->elapsed > 0 && !is_first ? (float)(frame->elapsed / FADE_SECONDS) : 1;
    overlay->fading = false;
    overlay->width = frame->width;
    overlay->height = frame->height;
    overlay->scale = (float)MIN(frame->width, frame->height) / OVERLAY_REFERENCE_SIDE;
    overlay->sprites.count = overlay->pixels_used = 0;

    sight_pins(overlay, frame);
    const int result =
        overlay_lay_out(overlay, overlay_ground(frame->scene)) ?: add_sprites(overlay);
    if (result == 0)
        *sprites = (struct overlay_sprites){ overlay->sprites.items, overlay->sprites.count,
                                             overlay->fading };
    return result;
}

const char *overlay_describe_failure(int code)
{
    return code == -E2BIG ? "the overlay would cover the screen too many times over"
                          : "out of memory for the overlay";
}

static bool catches_tap(const struct overlay *overlay, int32_t index, int32_t x, int32_t y)
{
    const struct item *item = &overlay->exhibit->items.items[index];
    const struct piece *piece = &overlay->pieces[index];
    const bool responds = item->action != NONE || item->hotspot != NONE ||
                          item->kind == ITEM_BUTTON || item->kind == ITEM_PANEL;
    if (!piece->shown || !responds)
        return false;
    /* A finger is wider than a marker. */
    const int32_t slack = item->kind == ITEM_MARKER ? piece->width / 3 : 0;
    x -= piece->x;
    y -= piece->y;
    if (x < -slack || y < -slack || x >= piece->width + slack || y >= piece->height + slack)
        return false;
    return item->kind != ITEM_REGION || piece->mask.pixels[y * piece->width + x] >> 24 >= 128;
}

int32_t overlay_item_at(const struct overlay *overlay, int32_t x, int32_t y)
{
    if (!overlay->exhibit)
        return NONE;
    const struct item *items = overlay->exhibit->items.items;
    int32_t pinned = NONE;
    double least = INFINITY;
    for (int32_t i = (int32_t)overlay->exhibit->items.count - 1; i >= 0; i--) {
        if (!catches_tap(overlay, i, x, y))
            continue;
        int32_t root = i;
        while (items[root].parent != NONE)
            root = items[root].parent;
        if (items[root].place != PLACE_PIN)
            return i;
        /* Markers crowd together as the scene turns: the nearest wins. */
        const struct sighting *pin = &overlay->sightings[items[root].pin];
        const double distance = hypot(x - pin->x, y - pin->y);
        pinned = distance < least ? i : pinned;
        least = fmin(least, distance);
    }
    return pinned;
}
