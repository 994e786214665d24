#include <errno.h>
#include <stdatomic.h>

#include "base/hash.h"
#include "overlay/widgets.h"

#define FADE_SECONDS 0.2

struct overlay *overlay_create(const struct exhibit *exhibit, struct fonts *fonts)
{
    static atomic_uint_least32_t created;
    struct overlay *overlay = calloc(1, sizeof *overlay);
    if (!overlay || !exhibit || exhibit->items.count == 0)
        return overlay;
    overlay->widgets = calloc(exhibit->items.count, sizeof *overlay->widgets);
    overlay->projections = calloc(exhibit->pins.count + 1, sizeof *overlay->projections);
    if (!overlay->widgets || !overlay->projections) {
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
        bitmap_finish(&overlay->widgets[i].backdrop);
        bitmap_finish(&overlay->widgets[i].content);
        bitmap_finish(&overlay->widgets[i].mask);
        bitmap_finish(&overlay->widgets[i].line);
        bitmap_finish(&overlay->widgets[i].close_button);
    }
    bitmap_finish(&overlay->ring);
    for (size_t i = 0; i < COUNT_OF(overlay->ruler.strips); i++)
        bitmap_finish(&overlay->ruler.strips[i]);
    free(overlay->widgets);
    free(overlay->projections);
    ARRAY_FINISH(&overlay->sprites);
    typesetter_finish(&overlay->typesetter);
    polygon_finish(&overlay->polygon);
    free(overlay);
}

/* Each pin costs a ray through the scene, so they are only projected when something has moved. */
static void project_pins(struct overlay *overlay, const struct overlay_frame *frame)
{
    const struct scene *scene = frame->scene;
    if (!scene)
        return;
    uint64_t key = hash_word(hash_word(scene->identity, scene->pose_revision),
                             (uint64_t)frame->width << 32 | (uint32_t)frame->height);
    key = hash_bytes(key, &overlay->exhibit->clearing, sizeof overlay->exhibit->clearing);
    key = frame->views ? hash_bytes(key, frame->views, sizeof *frame->views)
                       : hash_bytes(key, &scene->time, sizeof scene->time);
    for (size_t i = 0; key != overlay->projections_key && i < overlay->exhibit->pins.count; i++)
        if ((int32_t)i != ruler_label_pin(overlay, scene))
            overlay->projections[i] = pin_project(&overlay->exhibit->pins.items[i], frame);
    overlay->projections_key = key;
    ruler_project(overlay, frame);
}

struct color overlay_ground(const struct scene *scene)
{
    const bool is_plain = scene && (scene->background.kind == BACKGROUND_COLOR ||
                                    scene->background.kind == BACKGROUND_GRADIENT);
    return is_plain ? scene->background.color : color_grey(0);
}

static int add_content(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = &overlay->exhibit->items.items[index];
    const struct widget *widget = &overlay->widgets[index];
    if (item_is_container(item))
        return 0;
    const int result =
        item_has_text(item) ? 0
                            : paint_content(overlay, index) ?: overlay_spend(overlay, &widget->content);
    const struct rect inside = widget_inside(overlay, index);
    int32_t x = inside.x0, y = inside.y0;
    if (item_has_text(item)) {
        const struct text_block *text = &widget->text;
        const enum align side = widget->align ?: text->right_to_left ? ALIGN_RIGHT : ALIGN_LEFT;
        x += align_offset(side, inside.x1 - inside.x0 - text->width) - text->margin;
        y += (inside.y1 - inside.y0 - text->height) / 2 - text->margin;
    }
    return result ?: overlay_add_sprite(overlay, &widget->content, x, y, widget->opacity);
}

static int add_tree(struct overlay *overlay, int32_t index)
{
    const struct overlay_item *items = overlay->exhibit->items.items;
    const struct widget *widget = &overlay->widgets[index];
    if (!widget->shown)
        return 0;
    overlay->clip = widget_clip(overlay, index);
    int result = paint_backdrop(overlay, index) ?: overlay_spend(overlay, &widget->backdrop);
    if (result == 0)
        result =
            overlay_add_sprite(overlay, &widget->backdrop, widget->x, widget->y, widget->opacity)
                ?: add_content(overlay, index);
    for (int32_t i = items[index].first_child; i != NONE && result == 0; i = items[i].next_sibling)
        result = add_tree(overlay, i);
    overlay->clip = NO_CLIP;
    return result ?: item_is_card(&items[index]) ? card_add_trim(overlay, index) : 0;
}

/* Lines lie lowest, then what follows a pin, then what is fixed to the screen. */
static int add_sprites(struct overlay *overlay)
{
    const struct overlay_item *items = overlay->exhibit->items.items;
    const int32_t count = (int32_t)overlay->exhibit->items.count;
    int result = ruler_add(overlay);
    for (int32_t i = 0; i < count && result == 0; i++)
        if (overlay->widgets[i].shown && items[i].pin != NONE && items[i].place != PLACE_PIN)
            result = leader_add(overlay, i);
    for (int pinned = 1; pinned >= 0; pinned--)
        for (int32_t i = 0; i < count && result == 0; i++)
            if (items[i].parent == NONE && (items[i].place == PLACE_PIN) == pinned)
                result = add_tree(overlay, i);
    return result ?: focus_add_ring(overlay);
}

int overlay_build(struct overlay *overlay, const struct overlay_frame *frame,
                  struct overlay_sprites *sprites)
{
    *sprites = (struct overlay_sprites){ 0 };
    if (!overlay->exhibit)
        return 0;
    overlay->fade_step =
        frame->elapsed > 0 && overlay->has_built ? (float)(frame->elapsed / FADE_SECONDS) : 1;
    overlay->has_built = true;
    overlay->fading = false;
    overlay->width = frame->width;
    overlay->height = frame->height;
    overlay->clip = NO_CLIP;
    overlay->sprites.count = 0;

    project_pins(overlay, frame);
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
