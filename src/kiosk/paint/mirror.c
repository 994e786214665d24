#include "kiosk/paint/mirror.h"

#include "base/clock.h"

/* A screen with no time to spare gives up at most a tenth of it. */
static const double REST_PER_COST = 9;

static bool move(struct mirror *mirror, enum mirror_state from, enum mirror_state to)
{
    return atomic_compare_exchange_strong(&mirror->state, &from, to);
}

static bool fit(struct mirror *mirror, int32_t width, int32_t height)
{
    struct framebuffer *picture = &mirror->picture;
    if (picture->pixels && picture->width == width && picture->height == height)
        return true;
    free(picture->pixels);
    const size_t pitch = (size_t)width * sizeof(uint32_t);
    *picture = (struct framebuffer){ allocate_aligned((size_t)height, pitch), width, height, pitch,
                                     PIXEL_FORMAT_XRGB8888 };
    mirror->held_frame = 0;
    return picture->pixels;
}

static bool copy(struct mirror *mirror, const struct framebuffer *screen)
{
    const struct framebuffer *picture = &mirror->picture;
    for (size_t y = 0; y < (size_t)picture->height; y++)
        memcpy((char *)picture->pixels + y * picture->pitch,
               (const char *)screen->pixels + y * screen->pitch, picture->pitch);
    mirror->held_frame = 0;
    return true;
}

/* Reading a card's write-combined memory is slower than drawing the changed tiles again. */
static bool draw(struct mirror *mirror, const struct mirror_source *source)
{
    if (!mirror->target && !(mirror->target = render_target_create()))
        return false;
    struct frame_request request = *source->request;
    struct frame_report report;
    request.held_frame = mirror->held_frame;
    const int status =
        renderer_draw(source->renderer, mirror->target, &request, &mirror->picture, &report);
    mirror->held_frame = status ? 0 : report.frame;
    return status == 0;
}

void mirror_offer(struct mirror *mirror, const struct mirror_source *source)
{
    const double start = clock_seconds();
    mirror->is_current = false;
    if (!move(mirror, MIRROR_OPEN, MIRROR_FILLING))
        return;
    const bool is_due = mirror->cost < source->spare_seconds ||
                        start > mirror->filled_at + REST_PER_COST * mirror->cost;
    if (!is_due || !fit(mirror, source->width, source->height) ||
        !(source->copy ? copy(mirror, source->copy) : draw(mirror, source))) {
        mirror->state = MIRROR_OPEN;
        return;
    }
    mirror->filled_at = clock_seconds();
    mirror->cost = mirror->filled_at - start;
    mirror->is_current = true;
    mirror->state = MIRROR_FULL;
    loop_bell_ring(mirror->filled);
}

void mirror_open(struct mirror *mirror)
{
    move(mirror, MIRROR_HELD, MIRROR_OPEN);
}

const struct framebuffer *mirror_take(struct mirror *mirror)
{
    return move(mirror, MIRROR_FULL, MIRROR_HELD) ? &mirror->picture : NULL;
}

bool mirror_release(struct mirror *mirror)
{
    move(mirror, MIRROR_OPEN, MIRROR_HELD);
    move(mirror, MIRROR_FULL, MIRROR_HELD);
    if (mirror->state != MIRROR_HELD)
        return false;
    free(mirror->picture.pixels);
    render_target_destroy(mirror->target);
    mirror->picture.pixels = NULL;
    mirror->target = NULL;
    mirror->is_current = false;
    return true;
}
