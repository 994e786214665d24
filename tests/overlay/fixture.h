/* A scene from a string, with its overlay built for a screen. */
#pragma once

#include "kiosk/stage/live.h"
#include "overlay/widgets.h"

struct fixture {
    struct scene *scene;
    struct fonts *fonts;
    struct overlay *overlay;
    struct overlay_frame frame;
    struct overlay_sprites sprites;
    struct live live;
};

/* As if it were a file in scenes/. NULL on failure. */
struct scene *scene_from_text(const char *yaml, struct error *error);

void fixture_init(struct fixture *fixture, const char *yaml, int32_t width, int32_t height);
void fixture_finish(struct fixture *fixture);
void fixture_build(struct fixture *fixture, double seconds);
/* Changes a live value at once, and builds again. */
void fixture_set(struct fixture *fixture, const char *key, const char *value);
struct rect fixture_area(const struct fixture *fixture, const char *name);
/* All the sprites at one pixel, premultiplied. */
uint32_t fixture_pixel(const struct fixture *fixture, int32_t x, int32_t y);
