#include "kiosk/stage/strokes.h"

#include "kiosk/stage/tool_use.h"

/* Of a card's height, for a turn of the wheel that would magnify by e. */
#define WHEEL_SCROLL 1.0

static void slide(struct exhibit *exhibit, const struct overlay *overlay, int32_t index, double x)
{
    struct overlay_item *slider = &exhibit->items.items[index];
    const float value = overlay_slider_value_at(overlay, index, x), steps = (float)slider->steps;
    slider->value = slider->steps ? roundf(value * steps) / steps : value;
}

static void begin(struct stroke *stroke, const struct scene *scene, const struct overlay *overlay,
                  const struct input_event *event)
{
    struct exhibit *exhibit = scene->exhibit;
    const int32_t index = overlay_item_at(overlay, (int32_t)event->x, (int32_t)event->y);
    const int32_t card = overlay_scrolling_card(overlay, index);
    *stroke =
        (struct stroke){ card == NONE ? STROKE_ON_SCENE : STROKE_ON_CARD, scene->identity, card };
    exhibit->visit.focus.kind = FOCUS_NONE;
    if (index == NONE)
        return;
    exhibit->items.items[index].pressed = true;
    if (exhibit->items.items[index].kind == ITEM_SLIDER) {
        stroke->target = STROKE_ON_SLIDER;
        stroke->item = index;
        slide(exhibit, overlay, index, event->x);
    }
}

static void let_go(struct exhibit *exhibit)
{
    for (size_t i = 0; i < exhibit->items.count; i++)
        exhibit->items.items[i].pressed = false;
}

static bool turn_wheel(struct overlay *overlay, const struct input_event *event)
{
    const int32_t card = overlay_scrolling_card(
        overlay, overlay_item_at(overlay, (int32_t)event->x, (int32_t)event->y));
    if (card == NONE || !(event->factor > 0))
        return false;
    const struct rect area = overlay_item_area(overlay, card);
    const double cards = CLAMP(-log(event->factor) * WHEEL_SCROLL, -1, 1);
    overlay_scroll(overlay, card, (int32_t)lround(cards * (area.y1 - area.y0)));
    return true;
}

/* A stroke is the torch's from its first drag on, so a pinch still reaches the camera. */
static void move_torch(struct stroke *stroke, struct guide *guide, const struct input_event *event)
{
    if (stroke->target == STROKE_ON_SLIDER)
        return;
    stroke->target = event->kind == INPUT_DRAG ? STROKE_ON_TORCH : STROKE_ON_SCENE;
    if (event->kind == INPUT_DRAG)
        tool_use_move_torch(guide, event->x, event->y);
}

bool stroke_follow(struct stroke *stroke, struct guide *guide, const struct input_event *event)
{
    const struct scene *scene = guide->scene;
    struct overlay *overlay = guide->overlay;
    if (!scene || !scene->exhibit || stroke->scene != scene->identity)
        *stroke = (struct stroke){ 0 };
    if (!scene || !scene->exhibit)
        return false;
    if (event->kind == INPUT_ZOOM)
        return turn_wheel(overlay, event);
    if (event->kind == INPUT_RELEASE || stroke->target != STROKE_ON_SLIDER)
        let_go(scene->exhibit);
    if (event->kind == INPUT_GRAB) {
        begin(stroke, scene, overlay, event);
    } else if (event->kind == INPUT_DRAG && stroke->target == STROKE_ON_SLIDER) {
        slide(scene->exhibit, overlay, stroke->item, event->x);
    } else if (event->kind != INPUT_RELEASE && stroke->target == STROKE_ON_CARD) {
        double whole;
        stroke->unscrolled = modf(stroke->unscrolled - event->dy, &whole);
        overlay_scroll(overlay, stroke->item, (int32_t)CLAMP(whole, -1e6, 1e6));
    } else if (event->kind != INPUT_RELEASE && tool_is_in_use(guide, TOOL_TORCH)) {
        move_torch(stroke, guide, event);
    }
    return stroke->target != STROKE_ON_SCENE;
}
