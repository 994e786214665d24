/* The overlay for a screen that shows the canvas at another size. It is laid out once for all
 * screens, so that they agree on what a tap hits; each bitmap is then scaled once, and kept. */
#pragma once

#include "base/array.h"
#include "kiosk/screens/layout.h"
#include "overlay/bitmap.h"

/* A zeroed one is empty. */
struct scaled_sprites {
    ARRAY(struct sprite) sprites;
    ARRAY(struct bitmap) bitmaps; /* by the number of the sprite that each was made from */
};

/* Points the request at scaled copies of its sprites, with black bars over whatever the screen has
 * room for beyond its area. They last until the next call. Gives 0 or -ENOMEM. */
int scaled_sprites_apply(struct scaled_sprites *scaled, const struct screen_fit *fit,
                         const struct screen_place *place, struct frame_request *request);
void scaled_sprites_finish(struct scaled_sprites *scaled);
