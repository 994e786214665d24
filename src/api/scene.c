#include <vitrine/scene.h>

#include "api/handle.h"
#include "load/load.h"
#include "load/setting.h"
#include "overlay/pins.h"
#include "scene/editing.h"

/* Takes over the scene. */
static struct vitrine_scene *wrap(struct scene *scene)
{
    struct vitrine_scene *handle = calloc(1, sizeof *handle);
    if (handle && offscreen_init(&handle->offscreen, scene) == 0) {
        offscreen_apply_values(&handle->offscreen, 0);
        handle_log_warnings(handle);
        return handle;
    }
    if (!handle)
        scene_destroy(scene);
    vitrine_scene_destroy(handle);
    error_no_memory(last_error());
    return NULL;
}

struct vitrine_scene *vitrine_scene_create(enum vitrine_look look)
{
    if (look != VITRINE_LOOK_STUDIO && look != VITRINE_LOOK_PLAIN) {
        REFUSE("unknown look");
        return NULL;
    }
    struct scene *scene = scene_create();
    if (!scene || (look == VITRINE_LOOK_STUDIO && scene_light_as_studio(scene, NULL) < 0) ||
        scene_prepare(scene, NULL, NULL) < 0) {
        scene_destroy(scene);
        error_no_memory(last_error());
        return NULL;
    }
    scene_allow_editing(scene);
    return wrap(scene);
}

struct vitrine_scene *vitrine_scene_load(const char *path, const char *const *overrides)
{
    struct load_options options = { .overrides = overrides, .editable = true };
    while (overrides && overrides[options.override_count])
        options.override_count++;
    struct scene *scene = load_scene(path, &options, last_error());
    return scene ? wrap(scene) : NULL;
}

void vitrine_scene_destroy(struct vitrine_scene *scene)
{
    if (!scene)
        return;
    handle_hide(scene);
    offscreen_finish(&scene->offscreen);
    ARRAY_FINISH(&scene->fades);
    free(scene);
}

int vitrine_scene_set_background(struct vitrine_scene *scene, float red, float green, float blue)
{
    if (!IS_AMOUNT("background", red, green, blue))
        return -EINVAL;
    struct background *background = &handle_edit(scene)->background;
    background->kind = BACKGROUND_COLOR;
    background->color = (struct color){ red, green, blue };
    return 0;
}

int vitrine_scene_set_antialias(struct vitrine_scene *scene, int samples)
{
    if (samples != 1 && samples != 4 && samples != 16)
        return REFUSE("expected 1, 4 or 16 samples");
    handle_edit(scene)->settings.samples = (uint32_t)samples;
    return 0;
}

int vitrine_scene_set_shadows(struct vitrine_scene *scene, bool shadows)
{
    handle_edit(scene)->settings.shadows = shadows;
    return 0;
}

int vitrine_scene_set_value(struct vitrine_scene *scene, const char *key, const char *value)
{
    if (!key)
        return REFUSE("there is no key");
    int result = handle_update(scene);
    if (result < 0)
        return result;
    struct scene *edited = handle_edit(scene);
    struct setting setting;
    result = value ? setting_parse(&setting, edited, key, value, last_error())
                   : setting_parse_reset(&setting, edited, key, last_error());
    if (result == SETTING_NEEDS_RELOAD)
        return FAIL(-EINVAL, "%.64s is no live value; give it to vitrine_scene_load", key);
    if (result < 0)
        return result;
    result = live_set(&scene->offscreen.live, &setting, 0, NULL, NULL);
    free(setting.text);
    if (result < 0)
        return result == -E2BIG ? FAIL(result, "too many different values have been set")
                                : error_no_memory(last_error());
    if (scene->kiosk)
        scene_pose(edited, fmax(kiosk_scene_time(scene->kiosk), edited->time), NULL);
    offscreen_apply_values(&scene->offscreen, edited->time);
    return 0;
}

int vitrine_scene_pick(struct vitrine_scene *scene, int width, int height, double x, double y,
                       double position[3])
{
    if (!IN_RANGE("size", 1, MAX_PICTURE_SIDE, width, height) || !IS_VECTOR("point", x, y))
        return -EINVAL;
    const int result = handle_update(scene);
    if (result < 0)
        return result;
    const struct overlay_frame frame = { .scene = scene->offscreen.scene,
                                         .views = scene->kiosk ? kiosk_views(scene->kiosk) : NULL,
                                         .width = width,
                                         .height = height };
    struct scene_hit hit;
    if (!pick_at(&frame, x, y, &hit))
        return FAIL(-ENOENT, "nothing is at %g, %g", x, y);
    if (position)
        write_vector(hit.position, position);
    return hit.node;
}
