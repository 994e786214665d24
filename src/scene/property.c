#include "scene/property.h"

#include <assert.h>
#include <errno.h>

#include "scene/adjustment.h"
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
           property != PROPERTY_ITEM_SELECTED && property != PROPERTY_NODE_VARIANT &&
           property != PROPERTY_NODE_BLINK && property != PROPERTY_ITEM_BLINK;
}

static bool is_turning(enum property property)
{
    return property == PROPERTY_NODE_TURN || property == PROPERTY_NODE_SPIN;
}

static struct vec3 vector_of(const double numbers[3])
{
    return (struct vec3){ numbers[0], numbers[1], numbers[2] };
}

/* A turn's or a spin's. */
static struct vec3 axis_of(const double numbers[3], struct vec3 otherwise)
{
    return vec3_length(vector_of(numbers)) > 0 ? vector_of(numbers) : otherwise;
}

static void set_turning(double numbers[4], struct vec3 axis, double degrees)
{
    memcpy(numbers, (double[]){ axis.x, axis.y, axis.z, degrees }, 4 * sizeof *numbers);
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
    case PROPERTY_NODE_MOVE:
        return (struct slot){ .vector = &scene->nodes.items[index].adjustment->move };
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

static void get_turning(const struct node *node, enum property property, double numbers[4])
{
    const struct vec3 turn = node->adjustment->turn;
    if (property == PROPERTY_NODE_SPIN)
        set_turning(numbers, node->motion.spin_axis, node->motion.spin_speed);
    else
        set_turning(numbers, vec3_normalize(turn), vec3_length(turn));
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
    else if (slot.flag)
        numbers[0] = *slot.flag;
    else if (is_turning(setting->property))
        get_turning(&scene->nodes.items[setting->target], setting->property, numbers);
}

static struct quat quat_of(const double numbers[4])
{
    return (struct quat){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

/* As vectors that are as long as their angles, so that 240 degrees are not -120. */
static void mix_turns(double numbers[4], const double origin[4], double share)
{
    const struct vec3 axis = axis_of(numbers, vector_of(origin));
    if (vec3_length(vec3_sub(axis, axis_of(origin, axis))) == 0) {
        set_turning(numbers, axis, origin[3] + (numbers[3] - origin[3]) * share);
        return;
    }
    const struct vec3 turn =
        vec3_mix(vec3_scale(vector_of(origin), origin[3]), vec3_scale(axis, numbers[3]), share);
    set_turning(numbers, vec3_normalize(turn), vec3_length(turn));
}

void property_mix(struct setting *setting, const double origin[4], double share)
{
    double *numbers = setting->numbers;
    if (setting->property == PROPERTY_NODE_ROTATE) {
        const struct quat turn = quat_slerp(quat_of(origin), quat_of(numbers), share);
        memcpy(numbers, &turn, sizeof turn);
    } else if (setting->property == PROPERTY_NODE_TURN) {
        mix_turns(numbers, origin, share);
    } else if (setting->property == PROPERTY_NODE_SPIN) {
        numbers[3] = origin[3] + (numbers[3] - origin[3]) * share;
    } else {
        for (int i = 0; i < 3; i++)
            numbers[i] = origin[i] + (numbers[i] - origin[i]) * share;
    }
}

void property_inherit(struct setting *setting, const struct setting *before)
{
    if (!is_turning(setting->property))
        return;
    set_turning(setting->numbers, axis_of(setting->numbers, vector_of(before->numbers)),
                setting->numbers[3]);
    if (setting->pivot.kind == PIVOT_OWN)
        setting->pivot = before->pivot;
}

struct setting property_slide(const struct slider_drive *drive, double share)
{
    if (!property_eases(drive->to.property))
        return share < 0.5 ? drive->from : drive->to;
    struct setting setting = drive->to;
    setting.text = NULL; /* an input's, which is now another number */
    property_inherit(&setting, &drive->from);
    property_mix(&setting, drive->from.numbers, share);
    return setting;
}

/* A spin goes on from the angle that it has reached. */
static void put_turning(struct scene *scene, const struct setting *setting)
{
    struct node *node = &scene->nodes.items[setting->target];
    struct adjustment *adjustment = node->adjustment;
    const double degrees = setting->numbers[3];
    const struct vec3 pivot = setting->pivot.kind == PIVOT_POINT    ? setting->pivot.point
                              : setting->pivot.kind == PIVOT_CENTER ? adjustment->center
                                                                    : node->transform.pivot;
    if (setting->property == PROPERTY_NODE_TURN) {
        adjustment->turn = vec3_scale(axis_of(setting->numbers, (struct vec3){ 0, 1, 0 }), degrees);
        adjustment->turn_pivot = pivot;
        return;
    }
    struct motion *motion = &node->motion;
    motion->spin_phase =
        fmod(motion->spin_phase + (motion->spin_speed - degrees) * scene->time, 360);
    motion->spin_speed = degrees;
    motion->spin_axis = axis_of(setting->numbers, motion->spin_axis);
    adjustment->spin_pivot = pivot;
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
        *slot.vector = vector_of(numbers);
    } else if (slot.turn) {
        *slot.turn = quat_of(numbers);
    } else if (slot.color) {
        *slot.color = color;
    } else if (slot.tint) {
        *slot.tint = (struct tint){ true, color };
    } else if (slot.number) {
        *slot.number = (float)numbers[0];
    } else if (slot.flag) {
        *slot.flag = numbers[0] != 0;
    } else if (is_turning(setting->property)) {
        put_turning(scene, setting);
    }
    if (setting->property < PROPERTY_ITEM_TEXT)
        scene_touch(scene);
    return 0;
}

/* Gives a node an adjustment that changes nothing, unless it has one. NULL when memory runs out. */
static struct adjustment *adjust_node(struct scene *scene, int32_t node)
{
    struct node *adjusted = &scene->nodes.items[node];
    if (adjusted->adjustment || !(adjusted->adjustment = malloc(sizeof *adjusted->adjustment)))
        return adjusted->adjustment;
    const struct box box = framing_measure_node(scene, node);
    const struct vec3 pivot = adjusted->transform.pivot;
    *adjusted->adjustment = (struct adjustment){
        .turn_pivot = pivot,
        .spin_pivot = pivot,
        .center = box_is_empty(box) ? pivot : box_center(box),
    };
    return adjusted->adjustment;
}

static bool is_of_item(enum property property)
{
    return property >= PROPERTY_ITEM_TEXT && property <= PROPERTY_ITEM_SELECTED;
}

static int prepare_item(struct overlay_item *item, struct property_backup *backup)
{
    struct setting *setting = &backup->setting;
    memcpy(backup->padding, item->padding, sizeof item->padding);
    backup->radius = item->radius;
    backup->background_opacity = item->background_opacity;
    if (setting->property == PROPERTY_ITEM_BACKGROUND)
        item_add_backdrop(item);
    else if (setting->property == PROPERTY_ITEM_VALUE)
        setting->numbers[0] = item->initial.value;
    else if (setting->property == PROPERTY_ITEM_TEXT && !(setting->text = strdup(item->text ?: "")))
        return -ENOMEM;
    return 0;
}

/* NULL unless the file may leave the property without a value. */
static bool *given_flag(struct scene *scene, const struct setting *setting)
{
    if (setting->property == PROPERTY_MEASURE_FROM || setting->property == PROPERTY_MEASURE_TO)
        return &scene->tools->state.has_end[setting->property == PROPERTY_MEASURE_TO];
    struct tint *tint = slot_of(scene, setting).tint;
    return tint ? &tint->given : NULL;
}

int property_prepare(struct scene *scene, const struct setting *setting,
                     struct property_backup *backup)
{
    const enum property property = setting->property;
    if ((is_turning(property) || property == PROPERTY_NODE_MOVE) &&
        !adjust_node(scene, setting->target))
        return -ENOMEM;
    const bool *given = given_flag(scene, setting);
    *backup = (struct property_backup){ { property, setting->target }, given && *given };
    property_get(scene, setting, backup->setting.numbers);
    return is_of_item(property)
               ? prepare_item(&scene->exhibit->items.items[setting->target], backup)
               : 0;
}

static void restore_selection(struct exhibit *exhibit, int32_t index)
{
    struct overlay_item *items = exhibit->items.items;
    for (int32_t i = 0; i < (int32_t)exhibit->items.count; i++)
        if (i == index || (items[i].group != NONE && items[i].group == items[index].group))
            items[i].selected = items[i].initial.selected;
}

int property_restore(struct scene *scene, const struct property_backup *backup)
{
    const struct setting *setting = &backup->setting;
    const int result = property_put(scene, setting);
    if (setting->property == PROPERTY_ITEM_BACKGROUND) {
        assert(scene->exhibit->items.items);
        struct overlay_item *item = &scene->exhibit->items.items[setting->target];
        memcpy(item->padding, backup->padding, sizeof item->padding);
        item->radius = backup->radius;
        item->background_opacity = backup->background_opacity;
    } else if (setting->property == PROPERTY_ITEM_SELECTED) {
        restore_selection(scene->exhibit, setting->target);
    } else if (setting->property == PROPERTY_NODE_SPIN && setting->numbers[3] == 0) {
        scene->nodes.items[setting->target].motion.spin_phase = 0;
    }
    bool *given = given_flag(scene, setting);
    if (given)
        *given = backup->was_given;
    return result;
}
