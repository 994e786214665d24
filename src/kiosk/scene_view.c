#include "kiosk/scene_view.h"

#include <assert.h>

void scene_view_init(struct scene_view *view, double now)
{
    *view = (struct scene_view){ .width = 1920, .height = 1080 };
    scene_clock_set(&view->clock, 0, now);
}

void scene_view_steer_at(struct scene_view *view, double x, double y)
{
    x /= view->width;
    y /= view->height;
    for (size_t i = 0; i < view->viewport_count; i++) {
        const struct viewport *viewport = &view->viewports[i];
        if (x >= viewport->x && x < viewport->x + viewport->width && y >= viewport->y &&
            y < viewport->y + viewport->height)
            view->steered = i;
    }
}

void scene_view_fly_to(struct scene_view *view, int32_t camera, double seconds, double now)
{
    const size_t count = camera == NONE ? view->viewport_count : MIN(view->viewport_count, 1);
    for (size_t i = 0; i < count; i++) {
        struct camera_rig *rig = &view->rigs[i];
        *rig = CAMERA_RIG_AT_REST;
        rig->camera = camera;
        rig->turntable = scene_clock_read(&view->clock, now + seconds);
        camera_rig_start_flight(rig, &view->views[i], now, seconds);
    }
    steering_halt(&view->steering);
}

bool scene_view_is_held(const struct scene_view *view)
{
    for (size_t i = 0; i < view->viewport_count; i++)
        if (view->rigs[i].held)
            return true;
    return false;
}

void scene_view_refresh(struct scene_view *view)
{
    view->viewport_count = view->scene ? view->scene->viewports.count : 0;
    assert(view->viewport_count <= SCENE_MAX_VIEWPORTS);
    for (size_t i = 0; i < view->viewport_count; i++)
        view->viewports[i] = view->scene->viewports.items[i];
    if (view->steered >= view->viewport_count)
        view->steered = 0;
}

struct camera_context scene_view_camera_context(const struct scene_view *view, size_t viewport,
                                                double now)
{
    assert(view->scene);
    return (struct camera_context){ view->scene, &view->viewports[viewport],
                                    (double)view->width / view->height,
                                    scene_clock_read(&view->clock, now), now };
}

void scene_view_set_scene(struct scene_view *view, struct scene *scene, bool keep_view, double now)
{
    const bool afresh = !keep_view || !view->scene;
    if (afresh) {
        for (size_t i = 0; i < SCENE_MAX_VIEWPORTS; i++)
            view->rigs[i] = CAMERA_RIG_AT_REST;
        steering_halt(&view->steering);
        scene_clock_set(&view->clock, 0, now);
    }
    if (afresh || (scene && scene->walk != view->scene_walks))
        view->walking = view->scene_walks = scene && scene->walk;
    view->scene = scene;
    view->restyled = false;
    scene_view_refresh(view);
    for (size_t i = 0; i < view->viewport_count; i++) {
        const struct camera_context context = scene_view_camera_context(view, i, now);
        view->views[i] = camera_rig_view(&view->rigs[i], &context);
    }
}

bool scene_view_move(struct scene_view *view, const struct camera_motion *motion, double now)
{
    if (!view->scene)
        return false;
    const struct camera_context context = scene_view_camera_context(view, view->steered, now);
    camera_rig_move(&view->rigs[view->steered], &context, motion, view->walking);
    return motion->yaw != 0 || motion->pitch != 0 || motion->zoom != 0 || motion->slide[0] != 0 ||
           motion->slide[1] != 0;
}

bool scene_view_is_moving(const struct scene_view *view, double now)
{
    if (!view->scene)
        return false;
    const bool runs = !scene_clock_is_paused(&view->clock);
    for (size_t i = 0; i < view->viewport_count; i++) {
        const struct camera_context context = scene_view_camera_context(view, i, now);
        if (camera_rig_is_flying(&view->rigs[i], now) ||
            (runs && camera_rig_is_turning(&view->rigs[i], &context)))
            return true;
    }
    return steering_is_active(&view->steering) ||
           (runs && scene_is_moving(view->scene, scene_clock_read(&view->clock, now)));
}
