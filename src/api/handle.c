#include "api/handle.h"

#include <assert.h>

#include "base/log.h"

void handle_hide(struct vitrine_scene *handle)
{
    if (!handle || !handle->kiosk)
        return;
    assert(*handle->shown == handle);
    kiosk_settle(handle->kiosk);
    kiosk_set_scene(handle->kiosk, NULL, false);
    *handle->shown = NULL;
    handle->shown = NULL;
    handle->kiosk = NULL;
}

struct scene *handle_edit(struct vitrine_scene *handle)
{
    if (handle->kiosk) {
        kiosk_settle(handle->kiosk);
        kiosk_request_frame(handle->kiosk);
    }
    return handle->offscreen.scene;
}

struct scene *handle_extend(struct vitrine_scene *handle)
{
    handle->unprepared = true;
    struct scene *scene = handle_edit(handle);
    live_lift_paint(&handle->offscreen.live,
                    scene); /* what is added may lie below a painted node */
    return scene;
}

int handle_prepare(struct vitrine_scene *handle, struct pool *pool)
{
    handle->provisional = false;
    if (!handle->unprepared)
        return 0;
    struct scene *scene = handle->offscreen.scene;
    const double seconds = scene->time;
    const int result = scene_prepare(scene, pool, last_error());
    scene_pose(scene, seconds, pool);
    handle->unprepared = result < 0;
    handle_log_warnings(handle);
    return result;
}

int handle_update(struct vitrine_scene *handle)
{
    if (handle->kiosk)
        kiosk_settle(handle->kiosk);
    const bool undrawn = handle->unprepared || handle->provisional;
    const int result = handle_prepare(handle, NULL);
    handle->provisional = undrawn;
    scene_pose(handle->offscreen.scene, handle->offscreen.scene->time, NULL);
    return result;
}

void handle_log_warnings(struct vitrine_scene *handle)
{
    const struct scene *scene = handle->offscreen.scene;
    while (handle->warnings_logged < scene->warnings.count)
        log_warning("%s", scene->warnings.items[handle->warnings_logged++]);
}

bool check_number(const char *kind, int number, size_t count)
{
    if (number >= 0 && (size_t)number < count)
        return true;
    FAIL(-EINVAL, "the scene has no %s %d", kind, number);
    return false;
}

bool check_values(const char *what, double low, double high, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!(values[i] >= low && values[i] <= high)) {
            FAIL(-EINVAL, "%s: expected numbers from %g to %g, not %g", what, low, high, values[i]);
            return false;
        }
    }
    return true;
}
