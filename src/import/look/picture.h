/* PNG, JPEG, WebP, TIFF and OpenEXR through their own libraries; BMP, TGA, GIF, PSD, PNM and
 * Radiance through stb. The content decides which. These may run on several threads at once. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "scene/image.h"

bool picture_has_signature(const void *data, size_t size);
/* Whether it is of a format whose pixels can depend on their enum picture_use. */
bool picture_may_hold_floats(const void *data, size_t size);

/* Sets only the image's width and height, and refuses a picture beyond the limit. */
int picture_measure(struct image *image, const void *data, size_t size, struct error *error);
/* Leaves the image empty on failure. Messages do not name the file. */
int picture_decode(struct image *image, const void *data, size_t size, enum picture_use use,
                   struct error *error);
