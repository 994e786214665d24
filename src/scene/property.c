#include "scene/property.h"

#include "scene/tools/tools.h"

/* Where a value lies. At most one member is set. */
struct slot {
    struct vec3 *vector;
    struct quat *turn;
    struct color *color;
    struct tint *tint;
    float *number;
    bool *flag;
};

bool property_eases(enum property property)
{
    return property != PROPERTY_NODE_VISIBLE && property != PROPERTY_ITEM_VISIBLE &&
           property != PROPERTY_HOTSPOT_VISIBLE && property != PROPERTY_ITEM_TEXT &&
           property != PROPERTY_ITEM_SELECTED;
}

static bool is_of_node_materials(enum property property)
{
    return property == PROPERTY_NODE_COLOR || property == PROPERTY_NODE_EMISSIVE;
}

static struct color *material_color(struct scene *scene, int32_t index, enum property property)
{
    struct material *material = &scene->materials.items[index];
    return property == PROPERTY_NODE_COLOR || property == PROPERTY_MATERIAL_COLOR
               ? &material->color
               : &material->emissive;
}

/* The colour of the next draw at or below the node, from `*draw` on; NULL after the last. */
static struct color *next_node_color(struct scene *scene, const struct setting *setting,
                                     size_t *draw)
{
    while (*draw < scene->draws.count) {
        const struct draw *next = &scene->draws.items[(*draw)++];
        if (!next->is_edges && scene_node_is_within(scene, next->node, setting->target))
            return material_color(scene, next->material, setting->property);
    }
    return NULL;
}

static struct slot slot_of(struct scene *scene, const struct setting *setting)
{
    const int32_t index = setting->target;
    struct exhibit *exhibit = scene->exhibit;
    switch (setting->property) {
    case PROPERTY_NODE_TRANSLATE:
        return (struct slot){ .vector = &scene->nodes.items[index].transform.translate };
    case PROPERTY_NODE_ROTATE:
        return (struct slot){ .turn = &scene->nodes.items[index].transform.rotate };
    case PROPERTY_NODE_SCALE:
        return (struct slot){ .vector = &scene->nodes.items[index].transform.scale };
    case PROPERTY_NODE_VISIBLE:
        return (struct slot){ .flag = &scene->nodes.items[index].visible };
    case PROPERTY_NODE_COLOR:
    case PROPERTY_NODE_EMISSIVE:
        return (struct slot){ .color = next_node_color(scene, setting, &(size_t){ 0 }) };
    case PROPERTY_MATERIAL_COLOR:
    case PROPERTY_MATERIAL_EMISSIVE:
        return (struct slot){ .color = material_color(scene, index, setting->property) };
    case PROPERTY_LIGHT_COLOR:
        return (struct slot){ .color = &scene->lights.items[index].color };
    case PROPERTY_LIGHT_INTENSITY:
        return (struct slot){ .number = &scene->lights.items[index].intensity };
    case PROPERTY_ITEM_VISIBLE:
        return (struct slot){ .flag = &exhibit->items.items[index].visible };
    case PROPERTY_ITEM_OPACITY:
        return (struct slot){ .number = &exhibit->items.items[index].opacity };
    case PROPERTY_ITEM_COLOR:
        return (struct slot){ .tint = &exhibit->items.items[index].color };
    case PROPERTY_ITEM_BACKGROUND:
        return (struct slot){ .tint = &exhibit->items.items[index].background };
    case PROPERTY_ITEM_VALUE:
        return (struct slot){ .number = &exhibit->items.items[index].value };
    case PROPERTY_HOTSPOT_VISIBLE:
        return (struct slot){ .flag = &exhibit->hotspots.items[index].visible };
    default:
        return (struct slot){ 0 };
    }
}

int property_prepare(struct scene *scene, const struct setting *setting)
{
    if (setting->property == PROPERTY_ITEM_BACKGROUND)
        item_add_backdrop(&scene->exhibit->items.items[setting->target]);
    return is_of_node_materials(setting->property) ? scene_isolate_materials(scene, setting->target)
                                                   : 0;
}

void property_get(struct scene *scene, const struct setting *setting, double numbers[4])
{
    if (property_is_of_tool(setting->property)) {
        tool_state_get(&scene->tools->state, setting, numbers);
        return;
    }
    const struct slot slot = slot_of(scene, setting);
    const struct color *color = slot.tint && slot.tint->given ? &slot.tint->color : slot.color;
    memcpy(numbers, setting->numbers, sizeof setting->numbers);
    if (slot.vector)
        memcpy(numbers, slot.vector, sizeof *slot.vector);
    else if (slot.turn)
        memcpy(numbers, slot.turn, sizeof *slot.turn);
    else if (color)
        memcpy(numbers, (double[]){ color->r, color->g, color->b }, 3 * sizeof *numbers);
    else if (slot.number)
        numbers[0] = *slot.number;
}

static struct quat quat_of(const double numbers[4])
{
    return (struct quat){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

void property_mix(struct setting *setting, const double origin[4], double share)
{
    if (setting->property == PROPERTY_NODE_ROTATE) {
        const struct quat turn = quat_slerp(quat_of(origin), quat_of(setting->numbers), share);
        memcpy(setting->numbers, &turn, sizeof turn);
        return;
    }
    for (int i = 0; i < 3; i++)
        setting->numbers[i] = origin[i] + (setting->numbers[i] - origin[i]) * share;
}

/* A node may have many materials, and a material many copies. */
static void spread_color(struct scene *scene, const struct setting *setting, struct color color)
{
    if (is_of_node_materials(setting->property)) {
        size_t draw = 0;
        for (struct color *next; (next = next_node_color(scene, setting, &draw));)
            *next = color;
    } else if (setting->property != PROPERTY_LIGHT_COLOR) {
        for (size_t i = 0; i < scene->materials.count; i++)
            if (scene->materials.items[i].is_copy &&
                scene->materials.items[i].original == setting->target)
                *material_color(scene, (int32_t)i, setting->property) = color;
    }
}

int property_put(struct scene *scene, const struct setting *setting)
{
    if (setting->property == PROPERTY_ITEM_TEXT)
        return item_set_text(&scene->exhibit->items.items[setting->target], setting->text);
    if (property_is_of_tool(setting->property)) {
        tools_put(scene, setting);
        return 0;
    }
    if (setting->property == PROPERTY_ITEM_SELECTED) {
        exhibit_select(scene->exhibit, setting->target, setting->numbers[0] != 0);
        return 0;
    }
    const struct slot slot = slot_of(scene, setting);
    const double *numbers = setting->numbers;
    const struct color color = { (float)numbers[0], (float)numbers[1], (float)numbers[2] };
    if (slot.vector) {
        *slot.vector = (struct vec3){ numbers[0], numbers[1], numbers[2] };
    } else if (slot.turn) {
        *slot.turn = quat_of(numbers);
    } else if (slot.color) {
        *slot.color = color;
        spread_color(scene, setting, color);
    } else if (slot.tint) {
        *slot.tint = (struct tint){ true, color };
    } else if (slot.number) {
        *slot.number = (float)numbers[0];
    } else if (slot.flag) {
        *slot.flag = numbers[0] != 0;
    }
    if (setting->property < PROPERTY_ITEM_TEXT)
        scene_touch(scene);
    return 0;
}
