/* A parallel light that lies on a dome between the model and the eye, as in reflectance imaging.
 * Towards the dome's rim it grazes the surface, and the slightest relief stands out. */
#include <errno.h>

#include "scene/tools/steps.h"

static const double LOWEST_DEGREES = 82; /* from the line of sight */
/* A surface that faces the eye gets less of a low light. It is made up for, as far as this. */
static const double MOST_GAIN = 3;

int torch_prepare(struct scene *scene)
{
    struct light light;
    light_init(&light, LIGHT_DIRECTIONAL);
    light.color = scene->tools->torch.color;
    scene->tools->torch.light = scene_add_light(scene, &light);
    return scene->tools->torch.light < 0 ? -ENOMEM : 0;
}

void torch_follow_view(struct scene *scene, const struct view *view)
{
    const double amount = tool_amount(scene, TOOL_TORCH);
    if (amount == 0)
        return;
    const double *position = scene->tools->state.torch;
    const double tilt = radians(LOWEST_DEGREES) * fmin(hypot(position[0], position[1]), 1);
    const double turn = atan2(position[1], position[0]);
    const double toward[] = { sin(tilt) * cos(turn), sin(tilt) * sin(turn), cos(tilt) };
    const struct affine frame = affine_look_at(view->eye, view->target, view->up);
    struct vec3 travel = { 0 };
    for (int axis = 0; axis < 3; axis++) {
        const double *row = frame.m[axis];
        travel =
            vec3_sub(travel, vec3_scale((struct vec3){ row[0], row[1], row[2] }, toward[axis]));
    }
    const struct torch *torch = &scene->tools->torch;
    struct light *light = &scene->lights.items[torch->light];
    light->direction = light->world_direction = travel;
    light->intensity =
        (float)(amount * torch->intensity * MOST_GAIN / (1 + (MOST_GAIN - 1) * cos(tilt)));
}

void torch_pose(struct scene *scene)
{
    const struct torch *torch = &scene->tools->torch;
    const float amount = tool_amount(scene, TOOL_TORCH);
    scene->surroundings.dimming = amount * torch->dimming;
    for (size_t i = 0; i < scene->lights.count; i++)
        scene->lights.items[i].dimming = (int32_t)i == torch->light ? 0 : amount * torch->dimming;
    scene->lights.items[torch->light].shining = amount > 0;
    if (amount > 0) {
        const struct camera *camera = &scene->cameras.items[scene->viewports.items[0].camera];
        const struct view view = camera_view(scene, camera, scene->time, 1);
        torch_follow_view(scene, &view);
    }
}
