#include "kiosk/paint/pointer.h"

#include <math.h>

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

struct sprite pointer_sprite(struct pointer *pointer, const double position[2], int32_t screen_side)
{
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
