#include "kiosk/visitor/pointer.h"

#include <math.h>

#include "base/clock.h"

static const double VISIBLE_SECONDS = 3;

/* In shares of the sprite's side; the first corner is the tip. */
static const double ARROW[][2] = { { 0.1, 0.1 }, { 0.66, 0.64 }, { 0.33, 0.66 }, { 0.1, 0.88 } };
static const double OUTLINE = 0.055;

/* Negative inside. */
static double distance_to_arrow(double x, double y)
{
    double nearest = INFINITY;
    bool inside = false;
    for (size_t i = 0; i < COUNT_OF(ARROW); i++) {
        const double *a = ARROW[i], *b = ARROW[(i + 1) % COUNT_OF(ARROW)];
        const double ex = b[0] - a[0], ey = b[1] - a[1], px = x - a[0], py = y - a[1];
        const double along = fmin(fmax((px * ex + py * ey) / (ex * ex + ey * ey), 0), 1);
        nearest = fmin(nearest, hypot(px - along * ex, py - along * ey));
        if ((a[1] > y) != (b[1] > y) && px < py * ex / ey)
            inside = !inside;
    }
    return inside ? -nearest : nearest;
}

static uint32_t coverage(double pixels_outside)
{
    return (uint32_t)lround(255 * CLAMP(0.5 - pixels_outside, 0, 1));
}

static void draw(struct pointer *pointer, int32_t side)
{
    pointer->side = side;
    for (int32_t y = 0; y < side; y++) {
        for (int32_t x = 0; x < side; x++) {
            const double distance = distance_to_arrow((x + 0.5) / side, (y + 0.5) / side);
            pointer->pixels[y * side + x] =
                coverage((distance - OUTLINE) * side) << 24 | coverage(distance * side) * 0x010101;
        }
    }
}

static void hide(void *data)
{
    struct pointer *pointer = data;
    loop_timer_cancel(&pointer->timeout);
    pointer->state = POINTER_HIDDEN;
    pointer->changed(pointer->data);
}

void pointer_init(struct pointer *pointer, struct loop *loop, bool disabled, loop_callback *changed,
                  void *data)
{
    *pointer = (struct pointer){ .state = disabled ? POINTER_DISABLED : POINTER_HIDDEN,
                                 .changed = changed,
                                 .data = data };
    loop_timer_init(&pointer->timeout, loop, hide, pointer);
}

void pointer_finish(struct pointer *pointer)
{
    loop_timer_cancel(&pointer->timeout);
}

void pointer_move(struct pointer *pointer, const struct input_event *event)
{
    if (event->x == pointer->position[0] && event->y == pointer->position[1])
        return;
    pointer->position[0] = event->x;
    pointer->position[1] = event->y;
    if (event->kind == INPUT_POINTER && pointer->state != POINTER_DISABLED) {
        pointer->state = POINTER_VISIBLE;
        loop_timer_set(&pointer->timeout, clock_seconds() + VISIBLE_SECONDS);
        pointer->changed(pointer->data);
    } else if (pointer->state == POINTER_VISIBLE) {
        hide(pointer);
    }
}

struct sprite pointer_sprite(struct pointer *pointer, int32_t screen_side)
{
    if (pointer->state != POINTER_VISIBLE)
        return (struct sprite){ 0 };
    const double *position = pointer->position;
    const int32_t side = CLAMP(screen_side / 36, 20, POINTER_MAX_SIDE);
    if (pointer->side != side)
        draw(pointer, side);
    const int32_t x = (int32_t)lround(position[0] - ARROW[0][0] * side);
    const int32_t y = (int32_t)lround(position[1] - ARROW[0][1] * side);
    return (struct sprite){ .area = { x, y, x + side, y + side },
                            .pixels = pointer->pixels,
                            .opacity = 255,
                            .revision = (uint64_t)side };
}
