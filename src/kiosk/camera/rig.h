/* A viewport's camera in a visitor's hands. A rig holds only the difference from the scene's own
 * camera, so that one which is untouched gives exactly the scene's view, and one that rides on a
 * node or is reloaded keeps following it. */
#pragma once

#include "scene/scene.h"

/* What a visitor asks for in one frame. Right, up and forward are positive. */
struct camera_motion {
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
struct camera_context {
    const struct scene *scene;
    const struct viewport *viewport;
    double aspect; /* of the whole picture */
    double scene_time, now;
};

enum standard_view { VIEW_FRONT, VIEW_RIGHT, VIEW_TOP, VIEW_ISOMETRIC };

#define CAMERA_RIG_AT_REST ((struct camera_rig){ .camera = NONE, .distance = 1 })

struct view camera_rig_view(const struct camera_rig *rig, const struct camera_context *context);
bool camera_rig_is_flying(const struct camera_rig *rig, double now);
bool camera_rig_is_turning(const struct camera_rig *rig, const struct camera_context *context);

/* Stops the turntable. */
void camera_rig_hold(struct camera_rig *rig, double scene_time);
/* Within the camera's limits. Someone `walking` turns about the eye, and is stopped by walls. */
void camera_rig_move(struct camera_rig *rig, const struct camera_context *context,
                     const struct camera_motion *motion, bool walking);
void camera_rig_look_from(struct camera_rig *rig, const struct camera_context *context,
                          enum standard_view side);
/* Eases from the view `from` to wherever the rig is. */
void camera_rig_start_flight(struct camera_rig *rig, const struct view *from, double now,
                             double seconds);
