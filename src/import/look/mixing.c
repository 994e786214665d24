#include "import/look/mixing.h"

#include "import/look/textures.h"

/* The nearest to a place in an image of another size; white if there is no image. */
static const uint8_t *pixel_at(const struct image *image, const struct image *grid, size_t x,
                               size_t y)
{
    static const uint8_t white[4] = { UINT8_MAX, UINT8_MAX, UINT8_MAX, UINT8_MAX };
    if (!image->pixels)
        return white;
    return image
        ->pixels[y * image->height / grid->height * image->width + x * image->width / grid->width];
}

struct map mix_maps(struct import *import, const struct map *first, const struct map *second,
                    pixel_mixer *mix, const void *data)
{
    const struct image a = image_of(import, first), b = image_of(import, second);
    struct map map = a.pixels ? *first : *second;
    map.image = textures_add_blank(import, MAX(a.width, b.width), MAX(a.height, b.height));
    const struct image out = image_of(import, &map);
    for (size_t y = 0; y < out.height; y++)
        for (size_t x = 0; x < out.width; x++)
            mix(data, pixel_at(&a, &out, x, y), pixel_at(&b, &out, x, y),
                out.pixels[y * out.width + x]);
    return map;
}

struct map mix_mean(struct import *import, const struct map *map, const struct map *place)
{
    const struct image image = image_of(import, map);
    size_t sums[4] = { 0 }, count = 0;
    for (size_t i = 0; i < pixel_count(&image); i += sample_step(&image), count++)
        for (int channel = 0; channel < 4; channel++)
            sums[channel] += image.pixels[i][channel];
    struct map mean = *place;
    mean.image = count > 0 ? textures_add_blank(import, 1, 1) : NONE;
    for (int channel = 0; mean.image != NONE && channel < 4; channel++)
        image_of(import, &mean).pixels[0][channel] = (uint8_t)(sums[channel] / count);
    return mean;
}
