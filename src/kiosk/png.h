#pragma once

#include <stdio.h>

#include "base/pixels.h"

/* Writes an XRGB8888 or ARGB8888 picture as an sRGB PNG. Gives 0 or a negative errno. */
int picture_write_png(FILE *stream, const struct framebuffer *picture);
