/* A material on its way from the import helper, as the rest of scene/transfer.h. */
#pragma once

#include "base/wire.h"
#include "scene/material.h"

/* Of a colour, an intensity or a weight. */
#define MAX_FACTOR 1e6f

void transfer_material(struct wire *wire, struct material *material, size_t image_count);
