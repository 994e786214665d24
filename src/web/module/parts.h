/* What server.c takes from the module's other files. */
#pragma once

#include "web/module/module.h"

extern const struct page_file page_files[];

void *encode_jpeg(const struct framebuffer *picture, int quality, size_t *size);
