/* Blinks and live spins go on from the frame in which they were set, which is not the same instant
 * on any two boxes. So blinks count from the wall's time 0, and spins take the leader's angle. */
#pragma once

#include "fleet/wall/box.h"

/* Zero it, and fill in the box. */
struct wall_phases {
    struct wall_box *box;
    json_t *spins; /* the leader's, until the next frame; or NULL */
};

void wall_phases_finish(struct wall_phases *phases);

/* For the leader's report, and from it. */
void wall_phases_describe(const struct wall_phases *phases, json_t *report);
void wall_phases_take(struct wall_phases *phases, const json_t *report);
/* Between frames. */
void wall_phases_update(struct wall_phases *phases, bool is_in_step);
