/* New maps from the decoded pictures of others, pixel by pixel. */
#pragma once

#include "import/import.h"

enum { RED, GREEN, BLUE, ALPHA };

typedef void pixel_mixer(const void *data, const uint8_t a[4], const uint8_t b[4], uint8_t out[4]);

/* By value, since adding an image moves the others. Without pixels if there is none. */
static inline struct image image_of(const struct import *import, const struct map *map)
{
    return map->image == NONE ? (struct image){ 0 } : import->scene->images.items[map->image];
}

static inline size_t pixel_count(const struct image *image)
{
    return (size_t)image->width * image->height;
}

/* A few thousand pixels stand for all, since many materials may share one large picture. */
static inline size_t sample_step(const struct image *image)
{
    return pixel_count(image) / 4096 | 1;
}

/* A new map from two that are taken to lie alike. At least one has pixels; one without is white. */
struct map mix_maps(struct import *import, const struct map *first, const struct map *second,
                    pixel_mixer *mix, const void *data);
/* A map that lies as `place` does, and has the mean colour of another, which has pixels. */
struct map mix_mean(struct import *import, const struct map *map, const struct map *place);
