/* A scene and its overlay, drawn with no display: by `render`, by `bench` and by the library. */
#pragma once

#include "kiosk/stage/live.h"
#include "overlay/overlay.h"
#include "render/renderer.h"

struct offscreen {
    struct scene *scene;
    struct fonts *fonts;
    struct overlay *overlay;
    struct live live; /* on the scene's own clock */
};

/* Takes over the scene, even on failure. Gives 0 or -ENOMEM. */
int offscreen_init(struct offscreen *offscreen, struct scene *scene);
void offscreen_finish(struct offscreen *offscreen);

/* Brings a prepared scene's live values, and those that its sliders drive, to this time. */
void offscreen_apply_values(struct offscreen *offscreen, double seconds);
/* Poses the scene and lays out the overlay for an upright picture of this size, and points the
 * request at both. Gives 0 or -ENOMEM. */
int offscreen_compose(struct offscreen *offscreen, double seconds, int32_t width, int32_t height,
                      struct pool *pool, struct frame_request *request);
