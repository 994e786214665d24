/* Which tiles have changed, and in which frame. A buffer that holds frame n needs only the tiles
 * that changed after n, however many buffers take turns. */
#pragma once

#include "render/frame.h"
#include "render/shadows.h"

/* What something looked like when it was last compared. */
struct draw_trace {
    uint64_t state;
    struct box reach; /* in the world, its shadows included */
    float half_width;
};

struct sprite_trace {
    uint64_t state;
    struct rect area;
};

struct damage {
    uint64_t frame;
    int32_t columns;
    ARRAY(uint64_t) changed; /* for each tile, the last frame that changed it */
    uint64_t overall_state;  /* of everything that touches all tiles */
    uint64_t pose_revision, materials_state;
    bool traced; /* the draws' traces are of the last frame */
    ARRAY(uint64_t) material_states;
    ARRAY(struct draw_trace) draws;
    struct plate_plan plates[PLATE_COUNT]; /* of the last frame */
    ARRAY(struct sprite_trace) sprites;
};

/* Starts the next frame, whose passes have been begun, and marks what it changes. */
int damage_update(struct damage *damage, const struct frame *frame, const struct shadows *shadows);
/* After a frame that failed: the next one changes everything. */
void damage_forget(struct damage *damage);
void damage_report(const struct damage *damage, const struct frame *frame,
                   struct frame_report *report);
void damage_finish(struct damage *damage);
