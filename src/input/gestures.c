#include "input/gestures.h"

#include <math.h>
#include <stddef.h>

#include "base/macros.h"

/* In lengths of the picture's shorter side. */
static const double FINGER_SLOP = 0.015, MOUSE_SLOP = 0.004, DOUBLE_TAP_REACH = 0.06;
static const double TAP_SECONDS = 1, DOUBLE_TAP_SECONDS = 0.4;
/* A drag turns the model, so a swipe must start at an edge or be long and quick. In widths. */
static const double EDGE = 0.08, EDGE_SWIPE = 0.15, FLICK = 0.4, FLICK_SECONDS = 0.4;
/* A fling has the speed of about this much of its end; a longer rest cancels it. */
static const double FLING_SECONDS = 0.04, REST_SECONDS = 0.08;

static void emit(const struct gestures *gestures, struct input_event event)
{
    gestures->handler(gestures->data, &event);
}

struct screen_point gestures_upright(const struct gestures *gestures, enum rotation rotation,
                                     double u, double v)
{
    const struct screen_point turned[] = { [ROTATE_0] = { u, v },
                                           [ROTATE_90] = { v, 1 - u },
                                           [ROTATE_180] = { 1 - u, 1 - v },
                                           [ROTATE_270] = { 1 - v, u } };
    const struct screen_point share = turned[rotation];
    return (struct screen_point){ share.x * gestures->width, share.y * gestures->height };
}

static double short_side(const struct gestures *gestures)
{
    return MIN(gestures->width, gestures->height);
}

static struct contact *held(struct gestures *gestures, int32_t slot)
{
    return slot >= 0 && slot <= MOUSE_SLOT && gestures->contacts[slot].down
               ? &gestures->contacts[slot]
               : NULL;
}

/* The root-mean-square distance of the contacts from their centre. */
static double spread(const struct gestures *gestures)
{
    double x = 0, y = 0, squares = 0;
    for (size_t i = 0; i < COUNT_OF(gestures->contacts); i++) {
        const struct contact *contact = &gestures->contacts[i];
        if (contact->down) {
            x += contact->x;
            y += contact->y;
            squares += contact->x * contact->x + contact->y * contact->y;
        }
    }
    const double count = gestures->count, variance = (squares - (x * x + y * y) / count) / count;
    return fmax(sqrt(fmax(variance, 0)), FINGER_SLOP * short_side(gestures));
}

void gestures_down(struct gestures *gestures, int32_t slot, double x, double y, double time,
                   bool pans)
{
    if (slot < 0 || slot > MOUSE_SLOT || gestures->contacts[slot].down)
        return;
    gestures->contacts[slot] = (struct contact){ true, x, y };
    if (gestures->count++) {
        gestures->moving = gestures->pans = true;
        return;
    }
    gestures->start[0] = x;
    gestures->start[1] = y;
    gestures->start_time = gestures->velocity_time = time;
    gestures->velocity[0] = gestures->velocity[1] = 0;
    gestures->unmeasured[0] = gestures->unmeasured[1] = 0;
    gestures->moving = false;
    gestures->pans = pans;
    emit(gestures, (struct input_event){ .kind = INPUT_GRAB, .x = x, .y = y });
}

static void measure_velocity(struct gestures *gestures, double dx, double dy, double time)
{
    const double elapsed = time - gestures->velocity_time;
    gestures->unmeasured[0] += dx;
    gestures->unmeasured[1] += dy;
    if (elapsed < 1e-3)
        return;
    const double weight = 1 - exp(-elapsed / FLING_SECONDS);
    for (int axis = 0; axis < 2; axis++) {
        gestures->velocity[axis] +=
            weight * (gestures->unmeasured[axis] / elapsed - gestures->velocity[axis]);
        gestures->unmeasured[axis] = 0;
    }
    gestures->velocity_time = time;
}

void gestures_move(struct gestures *gestures, int32_t slot, double x, double y, double time)
{
    struct contact *contact = held(gestures, slot);
    if (!contact)
        return;
    const double dx = x - contact->x, dy = y - contact->y;
    const double slop = (slot == MOUSE_SLOT ? MOUSE_SLOP : FINGER_SLOP) * short_side(gestures);
    if (!gestures->moving && hypot(dx, dy) < slop)
        return;
    gestures->moving = true;
    const double spread_before = spread(gestures);
    *contact = (struct contact){ true, x, y };
    measure_velocity(gestures, dx, dy, time);
    emit(gestures, (struct input_event){ .kind = gestures->pans ? INPUT_PAN : INPUT_DRAG,
                                         .x = x,
                                         .y = y,
                                         .dx = dx / gestures->count,
                                         .dy = dy / gestures->count });
    if (gestures->count > 1)
        emit(gestures,
             (struct input_event){
                 .kind = INPUT_ZOOM, .x = x, .y = y, .factor = spread(gestures) / spread_before });
}

static void tap(struct gestures *gestures, double x, double y, double time)
{
    const bool second = gestures->last_tap_time > 0 &&
                        gestures->start_time - gestures->last_tap_time < DOUBLE_TAP_SECONDS &&
                        hypot(x - gestures->last_tap[0], y - gestures->last_tap[1]) <
                            DOUBLE_TAP_REACH * short_side(gestures);
    gestures->last_tap[0] = x;
    gestures->last_tap[1] = y;
    gestures->last_tap_time = second ? 0 : time;
    emit(gestures,
         (struct input_event){ .kind = second ? INPUT_DOUBLE_TAP : INPUT_TAP, .x = x, .y = y });
}

static bool is_swipe(const struct gestures *gestures, int32_t slot, double time)
{
    const struct contact *end = &gestures->contacts[slot];
    const double dx = end->x - gestures->start[0], dy = end->y - gestures->start[1];
    const double length = fabs(dx) / gestures->width, from = gestures->start[0] / gestures->width;
    if (fabs(dx) < 2 * fabs(dy))
        return false;
    if ((dx > 0 ? from : 1 - from) < EDGE)
        return length > EDGE_SWIPE;
    return slot != MOUSE_SLOT && length > FLICK && time - gestures->start_time < FLICK_SECONDS;
}

void gestures_up(struct gestures *gestures, int32_t slot, double time)
{
    struct contact *contact = held(gestures, slot);
    if (!contact)
        return;
    contact->down = false;
    if (--gestures->count)
        return;
    const double x = contact->x, y = contact->y;
    const bool drags = gestures->moving && !gestures->pans;
    if (!gestures->moving && !gestures->pans && time - gestures->start_time < TAP_SECONDS)
        tap(gestures, x, y, time);
    if (drags && is_swipe(gestures, slot, time))
        emit(gestures, (struct input_event){
                           .kind = INPUT_SWIPE, .x = x, .y = y, .dx = x - gestures->start[0] });
    const bool flung = drags && time - gestures->velocity_time < REST_SECONDS;
    emit(gestures, (struct input_event){ .kind = INPUT_RELEASE,
                                         .x = x,
                                         .y = y,
                                         .dx = flung ? gestures->velocity[0] : 0,
                                         .dy = flung ? gestures->velocity[1] : 0 });
}

void gestures_cancel(struct gestures *gestures, int32_t slot)
{
    if (!held(gestures, slot))
        return;
    gestures->pans = true;
    gestures_up(gestures, slot, 0);
}
