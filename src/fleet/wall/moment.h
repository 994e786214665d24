/* All that moves by itself or under a finger, at one instant: the scene's clock and the cameras.
 * Times are the wall's. A moment holds until the next, so a turntable or a flight is one moment,
 * and only a drag makes one in every frame. */
#pragma once

#include <jansson.h>

#include "fleet/wall/clock.h"
#include "kiosk/scene_view.h"

struct wall_moment {
    double time;
    struct scene_clock clock;
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
    size_t rig_count;
    bool walking;
    int32_t clip;      /* the one that was started last, or NONE */
    double clip_start; /* in the scene's time */
};

enum { TRACK_MOMENTS = 32 };

/* The latest moments, the oldest first. A zeroed one is empty. */
struct moment_track {
    struct wall_moment moments[TRACK_MOMENTS];
    size_t count;
};

struct wall_moment moment_of_view(const struct scene_view *view, const struct wall_clock *clock,
                                  double time);
/* Leaves the clip alone. */
void moment_apply(const struct wall_moment *moment, const struct wall_clock *clock,
                  struct scene_view *view);
/* Whatever their own times, and but for the drift of a clock over a second. */
bool moments_agree(const struct wall_moment *a, const struct wall_moment *b);

json_t *moment_write(const struct wall_moment *moment);
bool moment_read(struct wall_moment *moment, const json_t *value);

/* It replaces those that are not older. */
void moment_track_add(struct moment_track *track, const struct wall_moment *moment);
/* Of a track that is not empty. Between the moments of a drag, the cameras are interpolated. */
struct wall_moment moment_track_at(const struct moment_track *track, double time);

static inline const struct wall_moment *moment_track_last(const struct moment_track *track)
{
    return track->count ? &track->moments[track->count - 1] : NULL;
}
