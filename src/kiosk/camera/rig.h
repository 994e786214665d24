/* A viewport's camera in a visitor's hands. A rig holds only the difference from the scene's own
 * camera, so that one which is untouched gives exactly the scene's view, and one that rides on a
 * node or is reloaded keeps following it. */
#pragma once

#include "scene/scene.h"

/* What a visitor asks for in one frame. Right, up and forward are positive. */
struct rig_motion {
    double yaw, pitch; /* degrees that the eye goes counter-clockwise and up around the target */
    double slide[2];   /* of the view, in viewport heights */
    double zoom;       /* the logarithm of a magnification */
    double walk[2];    /* seconds of walking, sideways and forward */
};

struct camera_rig {
    int32_t camera; /* NONE: the viewport's own */
    bool held;      /* by a visitor, since it was last sent to its camera */
    /* While held, for how long the turntable had run; before, the scene's time when it started. */
    double turntable;
    double yaw, pitch, distance; /* the last in multiples of the camera's own */
    struct vec3 pan;
    bool other_projection;
    struct view flight_from;
    double flight_start, flight_end;
};

/* Where and when a rig is used. The scene is posed. */
struct rig_context {
    const struct scene *scene;
    const struct viewport *viewport;
    double aspect; /* of the whole picture */
    double scene_time, now;
};

enum standard_view { VIEW_FRONT, VIEW_RIGHT, VIEW_TOP, VIEW_ISOMETRIC };

#define RIG_AT_REST ((struct camera_rig){ .camera = NONE, .distance = 1 })

struct view rig_view(const struct camera_rig *rig, const struct rig_context *context);
bool rig_is_flying(const struct camera_rig *rig, double now);
bool rig_is_turning(const struct camera_rig *rig, const struct rig_context *context);

/* Stops the turntable. */
void rig_hold(struct camera_rig *rig, double scene_time);
/* Within the camera's limits. Someone `walking` turns about the eye, and is stopped by walls. */
void rig_move(struct camera_rig *rig, const struct rig_context *context,
              const struct rig_motion *motion, bool walking);
void rig_look_from(struct camera_rig *rig, const struct rig_context *context,
                   enum standard_view side);
/* Eases from the view `from` to wherever the rig is. */
void rig_start_flight(struct camera_rig *rig, const struct view *from, double now, double seconds);
