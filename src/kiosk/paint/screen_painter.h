/* A frame that has been posed and laid out, onto each screen and into memory. Screens that show the
 * very same pixels are twins: their tiles are drawn once, and written to each. */
#pragma once

#include "kiosk/paint/job.h"
#include "kiosk/paint/scaled_sprites.h"

/* Zero it, and set `renderer`. */
struct screen_painter {
    struct renderer *renderer;
    /* The caller's, for each frame: the overlay's sprites, and then the pointer's. */
    const struct sprite *sprites;
    size_t overlay_count;

    struct render_target *targets[MAX_SCREENS]; /* each is made for its first frame */
    struct scaled_sprites scaled[MAX_SCREENS];
    struct test_pattern pattern;
    ARRAY(struct sprite) pattern_sprites;
};

void screen_painter_finish(struct screen_painter *painter);

/* Fills the job's buffers, or after a failure marks them as empty. False if it has none. */
bool screen_painter_draw(struct screen_painter *painter, struct paint_job *job);
/* Offers the whole picture to the job's mirror. */
void screen_painter_reflect(struct screen_painter *painter, const struct paint_job *job);
void screen_painter_capture(struct screen_painter *painter, struct paint_job *job);
