#pragma once

#include "base/error.h"
#include "base/pixels.h"

/* Writes an XRGB8888 or ARGB8888 picture as an sRGB PNG, by the rules of cli/export/outfile.h. */
int save_png(const char *name, const struct framebuffer *picture, struct error *error);
