#include "kiosk/paint/scaled_sprites.h"

#include <errno.h>
#include <math.h>

#include "base/hash.h"

enum { BAR_COUNT = 4 };

typedef float channels __attribute__((vector_size(16)));
typedef int32_t channel_words __attribute__((vector_size(16)));
typedef uint8_t channel_bytes __attribute__((vector_size(4)));

/* The pixels under one of the result's, along one axis, and their weights: a tent. */
struct footing {
    int32_t first, end;
    float center, slope;
};

static struct footing find_footing(int32_t index, int32_t size, int32_t source_size)
{
    const float step = (float)source_size / (float)size, radius = fmaxf(step, 1);
    const float center = ((float)index + 0.5f) * step - 0.5f;
    return (struct footing){ MAX((int32_t)(center - radius + 1), 0),
                             MIN((int32_t)(center + radius) + 1, source_size), center, 1 / radius };
}

static float weight_of(const struct footing *footing, int32_t index)
{
    return 1 - fabsf((float)index - footing->center) * footing->slope;
}

static uint32_t filter(const struct sprite *sprite, const struct footing *across,
                       const struct footing *down)
{
    channels sum = { 0 };
    float total = 0;
    for (int32_t y = down->first; y < down->end; y++) {
        const uint32_t *row = sprite->pixels + (ptrdiff_t)y * rect_width(sprite->area);
        for (int32_t x = across->first; x < across->end; x++) {
            const float weight = weight_of(down, y) * weight_of(across, x);
            const channel_words words =
                __builtin_convertvector((channel_bytes)row[x], channel_words);
            sum += __builtin_convertvector(words, channels) * weight;
            total += weight;
        }
    }
    const channel_words mean = __builtin_convertvector(sum / total + 0.5f, channel_words);
    return (uint32_t) __builtin_convertvector(mean, channel_bytes);
}

static int resample(struct bitmap *bitmap, const struct sprite *sprite, int32_t width,
                    int32_t height)
{
    const int32_t sizes[] = { width, height, rect_width(sprite->area), rect_height(sprite->area) };
    const uint64_t key =
        hash_bytes(hash_word((uintptr_t)sprite->pixels, sprite->revision), sizes, sizeof sizes);
    if (key == bitmap->key)
        return 0;
    const int result = bitmap_reset(bitmap, width, height);
    for (int32_t y = 0; !result && y < height; y++) {
        const struct footing down = find_footing(y, height, sizes[3]);
        for (int32_t x = 0; x < width; x++) {
            const struct footing across = find_footing(x, width, sizes[2]);
            bitmap->pixels[(ptrdiff_t)y * width + x] = filter(sprite, &across, &down);
        }
    }
    return bitmap_stamp(bitmap, key, result);
}

/* Edges are scaled, and not sizes, so that what abuts still does. A hairline stays one. */
static struct rect scale_area(struct rect area, double scale)
{
    if (rect_is_empty(area))
        return (struct rect){ 0 };
    const int32_t x = (int32_t)lround(area.x0 * scale), y = (int32_t)lround(area.y0 * scale);
    return (struct rect){ x, y, MAX((int32_t)lround(area.x1 * scale), x + 1),
                          MAX((int32_t)lround(area.y1 * scale), y + 1) };
}

static void add_bars(struct sprite *sprites, const struct screen_fit *fit,
                     const struct screen_place *place)
{
    const struct rect bars[BAR_COUNT] = {
        { 0, 0, fit->shown.x0, place->height },
        { 0, 0, place->width, fit->shown.y0 },
        { fit->shown.x1, 0, place->width, place->height },
        { 0, fit->shown.y1, place->width, place->height },
    };
    const int32_t x = fit->place.x, y = fit->place.y;
    for (const struct rect *bar = bars; bar < bars + BAR_COUNT; bar++)
        *sprites++ = (struct sprite){ { x + bar->x0, y + bar->y0, x + bar->x1, y + bar->y1 },
                                      .fill = 0xff000000,
                                      .opacity = 255 };
}

/* A crossfade's bitmap is as large as the screen, so those that are no longer needed go. */
static int keep_bitmaps(struct scaled_sprites *scaled, size_t count)
{
    while (scaled->bitmaps.count > count)
        bitmap_finish(&scaled->bitmaps.items[--scaled->bitmaps.count]);
    while (scaled->bitmaps.count < count)
        if (!ARRAY_APPEND(&scaled->bitmaps))
            return -ENOMEM;
    return 0;
}

int scaled_sprites_apply(struct scaled_sprites *scaled, const struct screen_fit *fit,
                         const struct screen_place *place, struct frame_request *request)
{
    const size_t count = request->sprite_count;
    if (!ARRAY_RESERVE(&scaled->sprites, count + BAR_COUNT) || keep_bitmaps(scaled, count))
        return -ENOMEM;
    for (size_t i = 0; i < count; i++) {
        const struct sprite *from = &request->sprites[i];
        struct sprite *to = &scaled->sprites.items[i];
        struct bitmap *bitmap = &scaled->bitmaps.items[i];
        *to = *from;
        to->area = scale_area(from->area, fit->scale);
        if (!from->pixels || fit->scale == 1 || rect_is_empty(to->area))
            continue;
        if (resample(bitmap, from, rect_width(to->area), rect_height(to->area)))
            return -ENOMEM;
        to->pixels = bitmap->pixels;
        to->revision = bitmap->key;
    }
    add_bars(scaled->sprites.items + count, fit, place);
    request->sprites = scaled->sprites.items;
    request->sprite_count = count + BAR_COUNT;
    return 0;
}

void scaled_sprites_finish(struct scaled_sprites *scaled)
{
    keep_bitmaps(scaled, 0);
    ARRAY_FINISH(&scaled->bitmaps);
    ARRAY_FINISH(&scaled->sprites);
}
