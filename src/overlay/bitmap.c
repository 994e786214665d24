#include "overlay/bitmap.h"

#include <errno.h>
#include <math.h>

#include "base/array.h"

int bitmap_reset(struct bitmap *bitmap, int32_t width, int32_t height)
{
    const size_t count = (size_t)MAX(width, 0) * (size_t)MAX(height, 0);
    bitmap->width = bitmap->height = 0;
    bitmap->key = 0;
    if (count == 0)
        return 0;
    if (!array_reserve(&bitmap->pixels, &bitmap->capacity, count, sizeof *bitmap->pixels))
        return -ENOMEM;
    memset(bitmap->pixels, 0, count * sizeof *bitmap->pixels);
    bitmap->width = width;
    bitmap->height = height;
    return 0;
}

void bitmap_finish(struct bitmap *bitmap)
{
    free(bitmap->pixels);
    *bitmap = (struct bitmap){ 0 };
}

void bitmap_blend_row(struct bitmap *bitmap, int32_t x, int32_t y, const uint8_t *coverage,
                      int32_t count, uint32_t color)
{
    if (y < 0 || y >= bitmap->height)
        return;
    uint32_t *row = bitmap->pixels + (size_t)y * (size_t)bitmap->width;
    const int32_t end = MIN(count, bitmap->width - x);
    for (int32_t i = MAX(0, -x); i < end; i++)
        if (coverage[i])
            row[x + i] = pixel_over(pixel_scale(color, coverage[i]), row[x + i]);
}

uint32_t pixel_from_color(struct color color, float opacity)
{
    const uint32_t opaque = 0xff000000U | (uint32_t)srgb_byte_from_linear(color.r) << 16 |
                            (uint32_t)srgb_byte_from_linear(color.g) << 8 |
                            srgb_byte_from_linear(color.b);
    return pixel_scale(opaque, (uint32_t)lroundf(CLAMP(opacity, 0, 1) * 255));
}

/* A tent over the source pixels along one axis. It interpolates when enlarging, and widens to
 * take in every pixel when reducing. */
struct tent {
    float center, slope;
    uint32_t first, end;
};

static struct tent tent_for(int32_t index, int32_t size, uint32_t source_size)
{
    const float step = (float)source_size / (float)size, radius = MAX(step, 1);
    const float center = ((float)index + 0.5F) * step - 0.5F;
    return (struct tent){ center, 1 / radius, (uint32_t)fmaxf(floorf(center - radius) + 1, 0),
                          (uint32_t)fminf(ceilf(center + radius), (float)source_size) };
}

static float tent_weight(const struct tent *tent, uint32_t index)
{
    return 1 - fabsf((float)index - tent->center) * tent->slope;
}

static uint32_t filter(const struct image *image, const struct tent *across,
                       const struct tent *down)
{
    float sum[4] = { 0 }, total = 0;
    for (uint32_t y = down->first; y < down->end; y++) {
        const float row_weight = tent_weight(down, y);
        for (uint32_t x = across->first; x < across->end; x++) {
            const uint8_t *texel = image->pixels[(size_t)y * image->width + x];
            const float weight = row_weight * tent_weight(across, x);
            const float covered = weight * (float)texel[3] * (1.0F / 255);
            for (int channel = 0; channel < 4; channel++)
                sum[channel] += covered * (channel == 3 ? 255.0F : (float)texel[channel]);
            total += weight;
        }
    }
    static const int shifts[] = { 16, 8, 0, 24 };
    uint32_t pixel = 0;
    for (int channel = 0; channel < 4; channel++)
        pixel |= (uint32_t)lrintf(sum[channel] / total) << shifts[channel];
    return pixel;
}

int bitmap_resample(struct bitmap *bitmap, const struct image *image, int32_t width, int32_t height,
                    struct rect window)
{
    const int result = bitmap_reset(bitmap, window.x1 - window.x0, window.y1 - window.y0);
    uint32_t *out = bitmap->pixels;
    for (int32_t y = 0; y < bitmap->height; y++) {
        const struct tent down = tent_for(window.y0 + y, height, image->height);
        for (int32_t x = 0; x < bitmap->width; x++) {
            const struct tent across = tent_for(window.x0 + x, width, image->width);
            *out++ = filter(image, &across, &down);
        }
    }
    return result;
}
