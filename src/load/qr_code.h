#pragma once

#include "scene/image.h"

enum { QR_CODE_MAX_BYTES = 1024 };

/* One pixel for each module, black on white, with the quiet zone. Gives 0 or -ENOMEM. */
int qr_code_draw(struct image *image, const char *text);
