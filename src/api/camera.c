#include "api/handle.h"

static struct camera *edit(struct vitrine_scene *scene)
{
    struct scene *edited = handle_edit(scene);
    return &edited->cameras.items[edited->viewports.items[0].camera];
}

static bool read_vector(const char *what, const double values[3], struct vec3 *vector)
{
    *vector = (struct vec3){ values[0], values[1], values[2] };
    return IS_VECTOR(what, values[0], values[1], values[2]);
}

int vitrine_camera_look_at(struct vitrine_scene *scene, const double eye[3], const double target[3],
                           const double up[3])
{
    struct vec3 from, to, above = { 0, 1, 0 };
    if (!read_vector("eye", eye, &from) || !read_vector("target", target, &to) ||
        (up && !read_vector("up", up, &above)))
        return -EINVAL;
    if (vec3_length(vec3_sub(to, from)) == 0 || vec3_length(above) == 0)
        return REFUSE("the eye is at the target, or up has no length");
    struct camera *camera = edit(scene);
    camera->eye = from;
    camera->target = to;
    camera->up = above;
    camera->node = NONE;
    camera->given |= CAMERA_EYE | CAMERA_TARGET;
    return 0;
}

int vitrine_camera_set_perspective(struct vitrine_scene *scene, double degrees)
{
    if (!IN_RANGE("field of view", 0.01, 179, degrees))
        return -EINVAL;
    struct camera *camera = edit(scene);
    camera->projection = PROJECTION_PERSPECTIVE;
    camera->fov = degrees;
    return 0;
}

int vitrine_camera_set_orthographic(struct vitrine_scene *scene, double height)
{
    if (!IN_RANGE("height", 1 / LARGEST_VALUE, LARGEST_VALUE, height))
        return -EINVAL;
    struct camera *camera = edit(scene);
    camera->projection = PROJECTION_ORTHOGRAPHIC;
    camera->height = height;
    camera->given |= CAMERA_HEIGHT;
    return 0;
}

int vitrine_camera_set_orbit(struct vitrine_scene *scene, double degrees_per_second)
{
    if (!IS_VECTOR("orbit", degrees_per_second))
        return -EINVAL;
    edit(scene)->orbit = degrees_per_second;
    return 0;
}
