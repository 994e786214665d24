/* Which tiles a stage draws, and in what order.
 *
 * A stage is over when its last task is, so the costly tiles go first and the cheap ones fill the
 * gaps: Graham's longest-processing-time rule, with each tile's time in the last frame as the
 * guess. A tile that holds much of a frame's geometry is cut into bands, for several workers. */
#pragma once

#include "render/pass.h"

struct tile_task {
    struct rect area; /* a tile, or a band of one */
    float seconds;    /* the worker fills this in */
};

/* A zeroed one is empty. */
struct schedule {
    struct rect picture;
    struct rect window; /* the part of it that tasks keep to */
    int32_t columns;
    ARRAY(uint8_t) wanted; /* for each tile; the caller fills them in */
    ARRAY(float) costs;    /* for each tile, when it was last drawn */
    ARRAY(struct tile_task) tasks;
    ARRAY(struct tile_task) unsorted;
};

/* Starts a frame of a picture that has its corner at 0, 0. The window starts at a tile's left
 * edge and at a cell's top. No tile is wanted yet. */
int schedule_begin(struct schedule *schedule, struct rect picture, struct rect window);
struct rect schedule_tile(const struct schedule *schedule, size_t tile);
void schedule_want(struct schedule *schedule, struct rect area);
bool schedule_wants_any(const struct schedule *schedule, struct rect area);
/* Around the wanted tiles. */
struct rect schedule_bounds(const struct schedule *schedule);
/* Lists the tasks, once the passes have been culled. */
int schedule_plan(struct schedule *schedule, const struct pass *passes, uint32_t pass_count,
                  uint32_t workers);
void schedule_finish(struct schedule *schedule);
