/* Where a target's last frame had detail, so that sparse shading does not lose sight of a thin line
 * that falls between its samples. No colour is carried over, so nothing can leave a ghost. */
#pragma once

#include "base/array.h"
#include "render/grid.h"

/* A bit for each patch of a row of one tile. */
typedef uint16_t patch_bits;

_Static_assert(PATCHES_ACROSS == 16, "a row of patches fits");

struct tile_history {
    patch_bits expected[PATCHES_ACROSS]; /* detail, or beside it, in the last frame */
    bool expects_outline;                /* the last frame had one */
    /* The kernels add those of this frame. */
    patch_bits found[PATCHES_ACROSS], outlines[PATCHES_ACROSS];
};

/* A zeroed one remembers nothing. */
struct history {
    uint64_t subject; /* a hash of what it is of; 0 if of nothing */
    int32_t columns, rows;
    ARRAY(struct tile_history) tiles;
};

/* With another subject or size than last time, it expects detail everywhere. */
int history_begin(struct history *history, uint64_t subject, struct rect picture);
/* Moves on the tiles whose byte is set. The others are shaded just as they were last time, so that
 * a tile which stands still looks the same in every buffer. */
void history_advance(struct history *history, const uint8_t *changed);
void history_forget(struct history *history);
void history_finish(struct history *history);
