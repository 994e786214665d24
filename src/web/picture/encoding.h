#pragma once

#include "base/file.h"
#include "base/pixels.h"

/* Gives 0, or -ENOMEM and no bytes. */
int encode_png(struct bytes *png, const struct framebuffer *picture);
