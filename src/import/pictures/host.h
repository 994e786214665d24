/* The helper's side of vitrine-pictures.so. Each sets the image's size, and fills its `pixels` or
 * `radiance` if it has either. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "scene/image.h"

int tiff_decode(struct image *image, const void *data, size_t size, enum picture_use use,
                struct error *error);
int exr_decode(struct image *image, const void *data, size_t size, enum picture_use use,
               struct error *error);
