#include "api/handle.h"

/* NULL, with the last error set, if there is no such light or the values are not `valid`. */
static struct light *edit(struct vitrine_scene *scene, int light, bool valid)
{
    if (!valid || !HAS_ITEM(scene, "light", lights, light))
        return NULL;
    return &handle_edit(scene)->lights.items[light];
}

int vitrine_light_add(struct vitrine_scene *scene, enum vitrine_light_type type, int node)
{
    static const enum light_type types[] = {
        [VITRINE_LIGHT_AMBIENT] = LIGHT_AMBIENT,
        [VITRINE_LIGHT_DIRECTIONAL] = LIGHT_DIRECTIONAL,
        [VITRINE_LIGHT_POINT] = LIGHT_POINT,
        [VITRINE_LIGHT_SPOT] = LIGHT_SPOT,
    };
    if ((size_t)type >= COUNT_OF(types))
        return REFUSE("unknown type");
    if (!NONE_OR_ITEM(scene, "node", nodes, node))
        return -EINVAL;
    if (scene->offscreen.scene->lights.count >= SCENE_MAX_LIGHTS)
        return FAIL(-E2BIG, "a scene holds at most %d lights", SCENE_MAX_LIGHTS);
    struct light light;
    light_init(&light, types[type]);
    light.node = node;
    return note_no_memory(scene_add_light(handle_extend(scene), &light));
}

int vitrine_light_find(const struct vitrine_scene *scene, const char *name)
{
    const int32_t light = scene_find_light(scene->offscreen.scene, name);
    return light == NONE ? FAIL(-ENOENT, "no light is named '%s'", name) : light;
}

int vitrine_light_set_color(struct vitrine_scene *scene, int light, float red, float green,
                            float blue)
{
    struct light *edited = edit(scene, light, IS_AMOUNT("colour", red, green, blue));
    if (!edited)
        return -EINVAL;
    edited->color = (struct color){ red, green, blue };
    edited->intensity = 1;
    return 0;
}

int vitrine_light_set_position(struct vitrine_scene *scene, int light, double x, double y, double z)
{
    struct light *edited = edit(scene, light, IS_VECTOR("position", x, y, z));
    if (!edited)
        return -EINVAL;
    edited->position = (struct vec3){ x, y, z };
    return 0;
}

int vitrine_light_set_direction(struct vitrine_scene *scene, int light, double x, double y,
                                double z)
{
    if (x == 0 && y == 0 && z == 0)
        return REFUSE("the direction has no length");
    struct light *edited = edit(scene, light, IS_VECTOR("direction", x, y, z));
    if (!edited)
        return -EINVAL;
    edited->direction = (struct vec3){ x, y, z };
    return 0;
}

int vitrine_light_set_attenuation(struct vitrine_scene *scene, int light, float constant,
                                  float linear, float quadratic)
{
    struct light *edited =
        edit(scene, light, IS_AMOUNT("attenuation", constant, linear, quadratic));
    if (!edited)
        return -EINVAL;
    memcpy(edited->attenuation, (const float[]){ constant, linear, quadratic },
           sizeof edited->attenuation);
    return 0;
}

int vitrine_light_set_cone(struct vitrine_scene *scene, int light, float inner_degrees,
                           float outer_degrees)
{
    struct light *edited = edit(scene, light,
                                IN_RANGE("outer angle", 0, 90, outer_degrees) &&
                                    IN_RANGE("inner angle", 0, outer_degrees, inner_degrees));
    if (!edited)
        return -EINVAL;
    edited->inner_angle = inner_degrees;
    edited->angle = outer_degrees;
    return 0;
}
