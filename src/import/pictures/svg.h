/* SVG, drawn once by librsvg at a size from which any screen's can be had. */
#pragma once

#include <stddef.h>

#include "base/error.h"
#include "scene/image.h"

bool svg_has_signature(const void *data, size_t size);
/* Sets the image's size, and fills its pixels if it has any. */
int svg_decode(struct image *image, const void *data, size_t size, struct error *error);
