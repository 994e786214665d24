/* The stages of a frame, and what passes between them:
 *
 *     plates        parts of the scene   -> films, by the next three stages, for them to read
 *     visibility    clusters             -> each sample's depth and primitive
 *     opaque        samples              -> sums of linear colour
 *     transparent   layers of samples    -> more of the same sums
 *     effects       a film of the sums   -> sums again, from any part of the film
 *     present       sums, and sprites    -> the buffer
 *
 * A barrier and a film stand only in front of a stage that reads beyond its own tile. In most
 * frames none does, and one visit takes each tile through all of them, in the worker's cache. */
#pragma once

#include "render/shadows.h"
#include "render/target.h"

/* What all targets share. */
struct scene_state {
    struct render_workers workers;
    struct catalog catalog;
    struct shadows shadows;
    struct pass passes[SCENE_MAX_VIEWPORTS];
    struct pass one_sample_passes[SCENE_MAX_VIEWPORTS]; /* copies, which own nothing */
};

/* Fills in the frame's passes and film, and draws it. Fails as renderer_draw does. */
int stages_run(struct scene_state *shared, struct render_target *target, struct frame *frame,
               struct frame_report *report);
