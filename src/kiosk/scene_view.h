/* The scene on show as one screen sees it: its time, and a camera for each viewport. It knows
 * nothing of displays or frames. `now` is always the time that the picture is for. */
#pragma once

#include "kiosk/camera/steering.h"
#include "kiosk/scene_clock.h"

/* What a frame is to show, where that is not the view as it stands. */
struct shown_view {
    double scene_time;
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
};

struct scene_view {
    struct scene *scene; /* may be NULL */
    struct scene_clock clock;
    int32_t width, height;     /* upright; the last known while there is no screen */
    bool restyled;             /* the scene must be prepared again */
    bool walking, scene_walks; /* a key can make them differ */

    struct viewport viewports[SCENE_MAX_VIEWPORTS]; /* a copy that input may read at any time */
    struct camera_rig rigs[SCENE_MAX_VIEWPORTS];
    struct view views[SCENE_MAX_VIEWPORTS]; /* that the last frame saw */
    size_t viewport_count, steered;         /* the one that input moves */
    struct steering steering;
    const struct shown_view *shown; /* a wall's, which it sets in each update; or NULL */
};

void scene_view_init(struct scene_view *view, double now);

/* At any time. Gives the steering to the viewport under a point of the picture. */
void scene_view_steer_at(struct scene_view *view, double x, double y);
/* At any time. As kiosk_fly_to. */
void scene_view_fly_to(struct scene_view *view, int32_t camera, double seconds, double now);
/* At any time. Whether a visitor has taken any camera from where it was put. */
bool scene_view_is_held(const struct scene_view *view);

/* The rest belongs between frames. */

/* As kiosk_set_scene. */
void scene_view_set_scene(struct scene_view *view, struct scene *scene, bool keep_view, double now);
/* Takes in any change to the scene's viewports. */
void scene_view_refresh(struct scene_view *view);
struct camera_context scene_view_camera_context(const struct scene_view *view, size_t viewport,
                                                double now);
/* Moves the steered camera. True if that turned, slid or zoomed it. */
bool scene_view_move(struct scene_view *view, const struct camera_motion *motion, double now);
/* Whether the picture will be another a moment later. */
bool scene_view_is_moving(const struct scene_view *view, double now);
