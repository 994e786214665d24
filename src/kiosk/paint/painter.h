/* The thread that poses and draws, one job at a time. A job is one frame: the scene is posed and
 * the overlay laid out once, and then drawn for each screen. */
#pragma once

#include "kiosk/paint/job.h"

struct painter;

/* `done` is called on the loop after each job; also, now and then, when painter_wait came first.
 * Given a `first`, which must outlive it, it takes turns with that one's workers. */
struct painter *painter_create(struct loop *loop, const struct renderer_options *options,
                               struct painter *first, loop_callback *done, void *data,
                               struct error *error);
void painter_destroy(struct painter *painter);

void painter_start(struct painter *painter, struct paint_job *job);
bool painter_is_working(struct painter *painter);
void painter_wait(struct painter *painter);
/* Grows for as long as the painter is getting somewhere. */
uint64_t painter_progress(const struct painter *painter);
