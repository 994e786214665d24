/* A camera's `inside`. Where a fitted eye would be outside a room or behind what surrounds a
 * capture, the camera is given an eye and a target. That takes a scene that is prepared. */
#include "load/scene_file.h"
#include "load/sections/sections.h"
#include "scene/vantage.h"

/* About what a phone films. */
static const double ROOM_FOV = 60;

static bool has_own_fov(const struct assembly *assembly, const struct value *map)
{
    const struct value *fov = value_get(map, "fov");
    return fov && !(assembly->document->is_bare && !strcmp(value_text(fov, ""), BARE_MODEL_FOV));
}

static void place(struct camera *camera, struct vantage vantage, bool may_widen)
{
    struct vec3 from = vec3_normalize(camera->from);
    double fov = ROOM_FOV;
    if (vantage.is_room) {
        from = vec3_normalize((struct vec3){ from.x, from.y / 3, from.z });
    } else {
        /* A fitted eye is at most this far away, on a screen that is not upright. */
        if (vantage.reach > vantage.radius / sin(radians(camera->fov) / 2) / 0.9)
            return;
        fov = fmin(2 * asin(fmin(vantage.radius / vantage.reach, 1)) / radians(1), ROOM_FOV);
    }
    camera->fov = may_widen ? fmax(camera->fov, fov) : camera->fov;
    camera->target = vantage.target;
    camera->eye = vec3_add(vantage.target, vec3_scale(from, vantage.reach));
    camera->given |= CAMERA_EYE | CAMERA_TARGET;
    /* Visitors stay where there is something to see. */
    if (camera->limits.distance[1] == 0)
        memcpy(camera->limits.distance, (double[]){ 0.1, 1.25 }, sizeof camera->limits.distance);
}

static void fit_camera(struct assembly *assembly, struct camera *camera, const struct value *map)
{
    const struct value *inside = value_get(map, "inside");
    if (!value_bool(inside, true) || camera->given & (CAMERA_EYE | CAMERA_TARGET) ||
        camera->node != NONE || camera->has_subject || camera->projection != PROJECTION_PERSPECTIVE)
        return;
    struct vantage vantage;
    const bool is_found = vantage_find(assembly->scene, vec3_normalize(camera->from), &vantage);
    if (inside && !(is_found && vantage.is_room))
        vantage = vantage_inside(assembly->scene);
    if ((inside || is_found) && vantage.reach > 0)
        place(camera, vantage, !has_own_fov(assembly, map));
}

int fit_insides(struct assembly *assembly, const struct value *root)
{
    struct scene *scene = assembly->scene;
    const struct value *named = value_get(root, "cameras");
    struct camera *first_named = scene->cameras.items + scene->cameras.count - value_count(named);
    fit_camera(assembly, scene->cameras.items, value_get(root, "camera"));
    for (uint32_t i = 0; i < value_count(named); i++)
        fit_camera(assembly, first_named + i, &named->pairs[i].value);
    return 0;
}
