#include "scene/image.h"

#include <errno.h>
#include <stdlib.h>

#include "base/macros.h"

int image_init(struct image *image, uint32_t width, uint32_t height)
{
    *image = (struct image){ .width = width, .height = height };
    image->pixels = calloc(MAX(height, 1), MAX(width, 1) * sizeof *image->pixels);
    return image->pixels ? 0 : -ENOMEM;
}

void image_finish(struct image *image)
{
    free(image->pixels);
    free(image->radiance);
    *image = (struct image){ 0 };
}

bool image_is_opaque(const struct image *image)
{
    for (size_t i = 0; i < (size_t)image->width * image->height; i++)
        if (image->pixels[i][3] != UINT8_MAX)
            return false;
    return true;
}
