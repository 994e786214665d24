/* `lights`, of the scene or of a node. */
#include "load/sections/sections.h"

#define LIGHT(member) INTO(struct light, member)

static const struct key glow_keys[] = {
    { "color", &type_color, "White by default.", LIGHT(color) },
    { "intensity", &type_not_negative, "A factor on the colour.", LIGHT(intensity) },
    { 0 },
};

static const struct key position_keys[] = {
    { "position", &type_vec3, "Where the light is.", LIGHT(position) },
    { 0 },
};

static const struct key direction_keys[] = {
    { "direction", &type_vec3, "The way that the light travels.", LIGHT(direction) },
    { 0 },
};

static const struct key directional_keys[] = {
    { .include = direction_keys },
    { "shadows", &type_bool, "False spares this light its shadows.", LIGHT(casts_shadow) },
    { 0 },
};

static const struct key point_light_keys[] = {
    { .include = position_keys },
    { "attenuation", A_LIST_OF(3, 3, &type_not_negative),
      "[c1, c2, c3]: at distance d, min(1, 1 / (c1 + c2 d + c3 d d)).", LIGHT(attenuation) },
    { "range", &type_positive, "The distance at which it has faded to nothing.", LIGHT(range) },
    { 0 },
};

static const struct key spot_keys[] = {
    { .include = point_light_keys },
    { .include = directional_keys },
    { "angle", A_NUMBER(0, 180), "Degrees from the axis to the edge.", LIGHT(angle) },
    { "inner_angle", A_NUMBER(0, 180), "Where it starts to fade.", LIGHT(inner_angle) },
    { 0 },
};

static const struct key moving_keys[] = {
    { .include = glow_keys },
    { .include = position_keys },
    { .include = direction_keys },
    { 0 },
};

DEFINE_ANIMATION(light_animation, moving_keys);

static const struct type type_light_type = { CHOICES(
    { "ambient", LIGHT_AMBIENT }, { "directional", LIGHT_DIRECTIONAL, directional_keys },
    { "point", LIGHT_POINT, point_light_keys }, { "spot", LIGHT_SPOT, spot_keys }) };

static const struct key light_keys[] = {
    { "type", &type_light_type, "Its kind.", .required = true },
    { "name", &type_name, "For --set." },
    { .include = glow_keys },
    { "node", &type_name, "The node that it rides on, in whose space it is placed." },
    { "animate", &light_animation, "Keyframes for color, intensity, position and direction." },
    { 0 },
};

static const struct type type_light = { TYPE_MAP, "light", .keys = light_keys, .selector = "type" };

const struct type type_lights = { TYPE_LIST, .item = &type_light };

static int read_light(struct assembly *assembly, const struct value *map, int32_t node, double lead)
{
    const struct choice *type = value_choice(value_get(map, "type"), &type_light_type);
    struct light light;
    light_init(&light, (enum light_type)type->number);
    light.node = node;
    value_store(map, light_keys, &light);
    value_store(map, type->keys, &light);
    const struct value *inner = value_get(map, "inner_angle");
    if (!inner)
        light.inner_angle = light.angle;
    if (light.inner_angle > light.angle)
        return document_fail(assembly->document, inner, "inner_angle: is wider than the angle, %g",
                             light.angle);

    int status = assembly_spend(assembly, map, BUDGET_LIGHTS, 1);
    if (status < 0 ||
        (status = assembly_check_direction(assembly, value_get(map, "direction"))) < 0 ||
        (status = assembly_find_node(assembly, value_get(map, "node"), &light.node)) < 0 ||
        (status = copy_name(value_get(map, "name"), &light.name)) < 0)
        return status;
    const int32_t index = scene_add_light(assembly->scene, &light);
    return index < 0 ? index : read_animation(assembly, map, ANIMATED_LIGHT, index, lead);
}

int read_lights(struct assembly *assembly, const struct value *list, int32_t node, double lead)
{
    assembly->has_lights |= value_is(list, VALUE_LIST);
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value_count(list); i++)
        status = read_light(assembly, &list->items[i], node, lead);
    return status;
}

int read_scene_lights(struct assembly *assembly, const struct value *root)
{
    return read_lights(assembly, value_get(root, "lights"), NONE, 0);
}
