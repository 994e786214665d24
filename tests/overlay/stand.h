/* A scene from a string, with its overlay built for a screen. */
#pragma once

#include "overlay/pieces.h"

struct stand {
    struct scene *scene;
    struct fonts *fonts;
    struct overlay *overlay;
    struct overlay_frame frame;
    struct overlay_sprites sprites;
};

/* As if it were a file in scenes/. NULL on failure. */
struct scene *scene_from_text(const char *yaml, struct error *error);

void stand_init(struct stand *stand, const char *yaml, int32_t width, int32_t height);
void stand_finish(struct stand *stand);
void stand_build(struct stand *stand, double seconds);
/* Changes a live value at once, and builds again. */
void stand_set(struct stand *stand, const char *key, const char *value);
struct rect stand_area(const struct stand *stand, const char *name);
/* All the sprites at one pixel, premultiplied. */
uint32_t stand_pixel(const struct stand *stand, int32_t x, int32_t y);
