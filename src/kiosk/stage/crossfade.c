#include "kiosk/stage/crossfade.h"

#include <math.h>

void crossfade_finish(struct crossfade *fade)
{
    free((void *)fade->sprite.pixels);
    *fade = (struct crossfade){ .sprite.revision = fade->sprite.revision };
}

bool crossfade_prepare(struct crossfade *fade, struct kiosk *kiosk)
{
    if (fade->state == CROSSFADE_OVER || fade->state == CROSSFADE_RUNNING) {
        fade->state = CROSSFADE_CAPTURING;
        kiosk_request_capture(kiosk);
    }
    return fade->state == CROSSFADE_READY;
}

void crossfade_offer(struct crossfade *fade, const struct framebuffer *picture, int32_t x0,
                     int32_t y0)
{
    if (fade->state != CROSSFADE_CAPTURING)
        return;
    crossfade_finish(fade);
    fade->state = CROSSFADE_READY;
    const size_t width = picture ? (size_t)picture->width : 0;
    uint32_t *pixels = picture ? malloc(width * (size_t)picture->height * sizeof *pixels) : NULL;
    if (!pixels)
        return;
    for (size_t y = 0; y < (size_t)picture->height; y++) {
        const uint32_t *row = (const uint32_t *)picture->pixels + y * picture->pitch / sizeof *row;
        for (size_t x = 0; x < width; x++)
            pixels[y * width + x] = row[x] | 0xff000000U;
    }
    fade->sprite.area = (struct rect){ x0, y0, x0 + picture->width, y0 + picture->height };
    fade->sprite.pixels = pixels;
    fade->sprite.revision++;
}

void crossfade_start(struct crossfade *fade, double now, double seconds)
{
    fade->state = CROSSFADE_RUNNING;
    fade->start = now;
    fade->seconds = seconds;
}

bool crossfade_update(struct crossfade *fade, bool is_wanted, double now)
{
    if (fade->state != CROSSFADE_RUNNING && is_wanted)
        return true;
    if (fade->state != CROSSFADE_RUNNING || now >= fade->start + fade->seconds ||
        !fade->sprite.pixels) {
        crossfade_finish(fade);
        return false;
    }
    const double t = (now - fade->start) / fade->seconds;
    fade->sprite.opacity = (uint8_t)lround(255 * (1 - t * t * (3 - 2 * t)));
    return true;
}
