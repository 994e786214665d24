/* What one screen remembers from frame to frame. */
#pragma once

#include "render/damage.h"
#include "render/film.h"
#include "render/history.h"
#include "render/schedule.h"

/* A zeroed one is ready for its first frame. */
struct render_target {
    struct damage damage;
    struct history history;
    struct schedule screen_tiles; /* those that the buffer lacks */
    struct schedule film_tiles;   /* those that they are made from, in a frame with effects */
    struct film film;
    struct schedule plate_tiles;
    struct pyramid plates[PLATE_COUNT];
};

void render_target_finish(struct render_target *target);
