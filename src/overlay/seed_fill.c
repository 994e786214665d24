/* A whole span is filled at a time, and only one seed is kept for each span that touches it. */
#include "overlay/seed_fill.h"

#include <errno.h>
#include <math.h>

#include "base/array.h"

struct seed_filler {
    const struct image *picture;
    struct image *mask;
    const uint8_t *color;
    int tolerance;
    ARRAY(struct seed) seeds;
};

static bool is_open(const struct seed_filler *flood, int32_t x, int32_t y)
{
    if ((uint32_t)x >= flood->picture->width || (uint32_t)y >= flood->picture->height)
        return false;
    const size_t index = (size_t)y * flood->picture->width + (size_t)x;
    const uint8_t *texel = flood->picture->pixels[index], *color = flood->color;
    if (flood->mask->pixels[index][3] || abs(texel[3] - color[3]) > flood->tolerance)
        return false;
    /* Premultiplied, since clear pixels may hold any colour. */
    for (int i = 0; i < 3; i++)
        if (abs(texel[i] * texel[3] - color[i] * color[3]) > flood->tolerance * 255)
            return false;
    return true;
}

static int sow_row(struct seed_filler *flood, int32_t left, int32_t right, int32_t y)
{
    bool in_span = false;
    for (int32_t x = left; x < right; x++) {
        const bool open = is_open(flood, x, y);
        if (open && !in_span) {
            struct seed *seed = ARRAY_APPEND(&flood->seeds);
            if (!seed)
                return -ENOMEM;
            *seed = (struct seed){ x, y };
        }
        in_span = open;
    }
    return 0;
}

static int fill_span(struct seed_filler *flood, struct seed seed, struct rect *bounds)
{
    if (!is_open(flood, seed.x, seed.y))
        return 0;
    int32_t left = seed.x, right = seed.x + 1;
    while (is_open(flood, left - 1, seed.y))
        left--;
    while (is_open(flood, right, seed.y))
        right++;
    memset(flood->mask->pixels + (size_t)seed.y * flood->mask->width + left, 255,
           (size_t)(right - left) * sizeof *flood->mask->pixels);
    *bounds = rect_unite(*bounds, (struct rect){ left, seed.y, right, seed.y + 1 });
    return sow_row(flood, left, right, seed.y - 1) ?: sow_row(flood, left, right, seed.y + 1);
}

int seed_fill(const struct image *picture, struct seed seed, float tolerance, struct image *mask,
              struct rect *bounds)
{
    struct seed_filler flood = {
        .picture = picture,
        .mask = mask,
        .color = picture->pixels[(size_t)seed.y * picture->width + (size_t)seed.x],
        .tolerance = (int)lroundf(tolerance * 255),
    };
    *bounds = (struct rect){ 0 };
    int result = image_init(mask, picture->width, picture->height);
    if (result < 0)
        return result;
    result = fill_span(&flood, seed, bounds);
    while (result == 0 && flood.seeds.count > 0)
        result = fill_span(&flood, flood.seeds.items[--flood.seeds.count], bounds);
    ARRAY_FINISH(&flood.seeds);
    if (result < 0)
        image_finish(mask);
    return result;
}
