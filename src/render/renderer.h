/* A posed scene to pixels. One thread at a time may use a renderer; it draws as worker 0.
 *
 * A renderer holds what all pictures of a scene share: the workers, the catalog and the shadows.
 * A target holds what one screen remembers from frame to frame. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/error.h"
#include "base/pixels.h"
#include "scene/scene.h"

enum { RENDER_MAX_DAMAGE = 64 };

struct renderer;
struct render_target;

struct renderer_options {
    uint32_t threads; /* 0: as many as there are CPUs */
    const char *simd; /* the name of a build of the kernels; NULL or "auto": the best */
    bool profile;     /* time the stages inside tiles too, at a small cost */
};

/* Steps down for a live display that cannot keep up; quality.h has the numbers. */
enum render_quality {
    QUALITY_FULL,
    QUALITY_ADAPTIVE,  /* pixels that their neighbours predict are not shaded */
    QUALITY_SPARSE,    /* nor are those that they roughly predict */
    QUALITY_HALF_SIZE, /* sparse at half the size, and enlarged */
    QUALITY_LOWEST,    /* the same with one sample */
    QUALITY_COUNT
};

/* Makes a buffer the part of a larger upright picture that starts at pixel (x, y), which may reach
 * past that picture's edges. A zeroed one makes it all there is. */
struct canvas_place {
    int32_t width, height; /* of the canvas */
    int32_t x, y;
};

struct frame_request {
    const struct scene *scene; /* posed; NULL shows the sprites on black */
    /* One for each of the scene's viewports; NULL: their cameras' own at the scene's time. */
    const struct view *views;
    const struct sprite *sprites; /* on the canvas; later ones on top */
    size_t sprite_count;
    enum rotation rotation;
    enum render_quality quality;
    /* The number of the target's frame that the buffer still holds, so that only tiles which have
     * changed since are drawn. 0 draws them all. */
    uint64_t held_frame;
    struct canvas_place place;
    /* Further buffers of the same size and format, which get every tile that the first does. */
    const struct framebuffer *twins;
    size_t twin_count;
};

enum render_stage {
    STAGE_SERIAL, /* whatever only one thread does */
    STAGE_SHADOWS,
    STAGE_CULL,
    STAGE_RASTER,
    STAGE_SHADE,
    STAGE_OUTPUT,
    STAGE_COUNT
};

struct frame_report {
    uint64_t frame; /* each target counts from 1; keep it with the buffer, as its held_frame */
    /* Where this frame differs from the target's last, in the buffer's own coordinates. */
    struct rect damage[RENDER_MAX_DAMAGE];
    uint32_t damage_count;
    uint32_t tiles_drawn, tile_count;
    uint64_t clusters_drawn, clusters_occluded; /* counted once for each tile they touch */
    double seconds[STAGE_COUNT];                /* wall time; the last three need `profile` */
};

struct renderer *renderer_create(const struct renderer_options *options, struct error *error);
/* One for another scene, with the workers of `first`, which must outlive it. The two must not draw
 * at the same time. NULL when memory runs out. */
struct renderer *renderer_create_beside(const struct renderer *first);
void renderer_destroy(struct renderer *renderer);

const char *renderer_simd(const struct renderer *renderer);
/* For scene_pose, on the thread that draws. */
struct pool *renderer_pool(const struct renderer *renderer);
/* Grows with every tile drawn. Any thread may read it, to tell a slow frame from a stuck one. */
uint64_t renderer_heartbeat(const struct renderer *renderer);

/* NULL when memory runs out. Its size is that of the buffers which it is drawn into. */
struct render_target *render_target_create(void);
void render_target_destroy(struct render_target *target);

/* Draws the target's next frame. With no target it draws a picture that stands alone, such as a
 * screenshot. Gives 0, -ENOMEM, -EINVAL for a buffer that cannot be drawn to, or -E2BIG for a view
 * of more than 16 million clusters. `report` may be NULL. */
int renderer_draw(struct renderer *renderer, struct render_target *target,
                  const struct frame_request *request, const struct framebuffer *buffer,
                  struct frame_report *report);

const char *render_stage_name(enum render_stage stage);
