/* The scene's time and the cameras, the same on every box.
 *
 * Every box, the leader too, shows the leader's moments a little late, by when all have them. Each
 * draws for the instant at which its own screen will show the frame, so their rates need not agree.
 * A box without a leader keeps a track of its own. */
#pragma once

#include "fleet/wall/box.h"
#include "fleet/wall/moment.h"

struct wall_motion {
    struct wall_box *box;
    struct scene_view *view;
    struct moment_track track;
    double scene_start; /* earlier moments belong to another scene */
    bool is_led;        /* the track's last moment is the leader's */
    struct shown_view shown;
    double shown_at; /* local */
};

void wall_motion_init(struct wall_motion *motion, struct wall_box *box);
void wall_motion_finish(struct wall_motion *motion);

/* This box now has the scene that the wall has had since `start`. */
void wall_motion_restart(struct wall_motion *motion, double start, bool is_afresh);
/* One of the leader's moments, for the scene that this box shows too. */
void wall_motion_take(struct wall_motion *motion, const json_t *value);
/* At any time, and at least once a second. `now` is local. */
void wall_motion_record(struct wall_motion *motion, bool is_in_step, double now);
/* Between frames, after that: says what the frame at `now` shows. */
void wall_motion_show(struct wall_motion *motion, double now);
/* For the leader's report. */
void wall_motion_describe(const struct wall_motion *motion, json_t *report);
