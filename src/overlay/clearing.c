/* The part of the screen that panels, cards and bars of controls leave to the scene. */
#include "overlay/widgets.h"

enum { MAX_PANELS = 6 }; /* each can make the search four times as long */

#define LOWERED_SHARE 0.3   /* of the screen's height, with the controls low */
#define SMALLEST_SHARE 0.25 /* of a side; rather than shrink further, the scene goes behind */
#define BEHIND_WORTH 0.25
#define EASING_SECONDS 0.15

struct room_choice {
    struct rect room;
    double worth;
};

/* The best of the rooms that lie to one side of each panel. Most subjects are somewhat wider than
 * high, so a long strip is worth little. So is a room that has to go behind a panel. */
static struct room_choice avoid(const struct overlay *overlay, struct rect room,
                                const struct rect *panels, size_t count)
{
    const double width = room.x1 - room.x0, height = room.y1 - room.y0;
    if (count == 0)
        return (struct room_choice){ room, fmin(width, 1.3 * height) + 1e-3 * (width + height) };
    const struct rect sides[] = { { panels->x1, room.y0, room.x1, room.y1 },
                                  { room.x0, panels->y1, room.x1, room.y1 },
                                  { room.x0, room.y0, panels->x0, room.y1 },
                                  { room.x0, room.y0, room.x1, panels->y0 } };
    const bool is_in_the_way = !rect_is_empty(rect_intersect(room, *panels));
    struct room_choice best = { 0 };
    for (size_t i = 0; is_in_the_way && i < COUNT_OF(sides); i++) {
        if (sides[i].x1 - sides[i].x0 < SMALLEST_SHARE * overlay->width ||
            sides[i].y1 - sides[i].y0 < SMALLEST_SHARE * overlay->height)
            continue;
        const struct room_choice found = avoid(overlay, sides[i], panels + 1, count - 1);
        best = found.worth > best.worth ? found : best;
    }
    if (best.worth > 0)
        return best;
    best = avoid(overlay, room, panels + 1, count - 1);
    best.worth *= is_in_the_way ? BEHIND_WORTH : 1;
    return best;
}

/* Loose buttons count only in the middle of an edge: the scene seldom reaches a corner. */
static bool needs_room(const struct overlay *overlay, int32_t index)
{
    const struct overlay_item *item = overlay_item(overlay, index);
    const struct widget *widget = &overlay->widgets[index];
    if (item->parent != NONE || !widget->shown || item->place > PLACE_ASIDE)
        return false;
    return item->kind == ITEM_PANEL ||
           (widget->has_controls && (item->place == PLACE_TOP || item->place == PLACE_BOTTOM ||
                                     item->place == PLACE_LEFT || item->place == PLACE_RIGHT));
}

static struct clearing find_clearing(const struct overlay *overlay)
{
    const double width = overlay->width, height = overlay->height;
    const double lowered = overlay->exhibit->visit.low_controls ? LOWERED_SHARE : 0;
    const struct rect screen = { 0, (int32_t)(lowered * height), overlay->width, overlay->height };
    struct rect panels[MAX_PANELS];
    size_t count = 0;
    /* Backwards, so that a card comes before the panels. */
    for (int32_t i = overlay_item_count(overlay) - 1; i >= 0 && count < MAX_PANELS; i--)
        if (needs_room(overlay, i))
            panels[count++] = widget_area(&overlay->widgets[i]);
    const struct rect room = avoid(overlay, screen, panels, count).room;
    return (struct clearing){
        { room.x0 / width, room.y0 / height, 1 - room.x1 / width, 1 - room.y1 / height }, lowered
    };
}

static bool approach(double *value, double goal, double share)
{
    const double left = (goal - *value) * (1 - share);
    *value = fabs(left) < 2e-4 ? goal : goal - left;
    return *value != goal;
}

static bool needs_clearing(const struct scene *scene)
{
    bool has_subject = false;
    for (size_t i = 0; i < scene->cameras.count; i++)
        has_subject |= scene->cameras.items[i].has_subject;
    return has_subject || scene->exhibit->visit.low_controls ||
           scene->exhibit->clearing.lowered > 0;
}

bool overlay_make_clearing(struct overlay *overlay, const struct overlay_frame *frame)
{
    if (!overlay->exhibit || frame->width <= 0 || !needs_clearing(frame->scene))
        return false;
    overlay->width = frame->width;
    overlay->height = frame->height;
    overlay->fade_step = 1e-6F; /* enough for what is about to show to take its room */
    if (overlay_lay_out(overlay, overlay_ground(frame->scene)) < 0)
        return false; /* overlay_build will say why */
    const struct clearing goal = find_clearing(overlay);
    struct clearing *clearing = &frame->scene->exhibit->clearing;
    const double share = frame->elapsed > 0 ? 1 - exp(-frame->elapsed / EASING_SECONDS) : 1;
    bool is_moving = approach(&clearing->lowered, goal.lowered, share);
    for (size_t i = 0; i < COUNT_OF(goal.covered); i++)
        is_moving |= approach(&clearing->covered[i], goal.covered[i], share);
    return is_moving;
}
