/* The ruler's ends ride on the parts that they were put on. The overlay draws its line. */
#include <stdio.h>

#include "scene/tools/steps.h"

static const struct {
    const char *symbol;
    double metres;
} units[] = {
    [UNIT_MM] = { "mm", 0.001 }, [UNIT_CM] = { "cm", 0.01 },     [UNIT_M] = { "m", 1 },
    [UNIT_KM] = { "km", 1000 },  [UNIT_INCH] = { "in", 0.0254 }, [UNIT_FOOT] = { "ft", 0.3048 },
};

double length_unit_metres(enum length_unit unit)
{
    return units[unit].metres;
}

void ruler_place_end(struct scene *scene, int32_t node, struct vec3 point)
{
    struct tool_state *state = &scene->tools->state;
    const int end = state->has_end[0] && !state->has_end[1];
    const struct affine world = node_world(scene, node);
    struct affine to_node;
    state->ends[end] = affine_invert(&world, &to_node)
                           ? (struct pin){ node, affine_point(&to_node, point) }
                           : (struct pin){ NONE, point };
    state->has_end[0] = true;
    state->has_end[1] = end == 1;
}

bool ruler_find_end(const struct scene *scene, int end, struct vec3 *point)
{
    if (tool_amount(scene, TOOL_MEASURE) == 0 || !scene->tools->state.has_end[end])
        return false;
    const struct pin *pin = &scene->tools->state.ends[end];
    const struct affine world = node_world(scene, pin->node);
    *point = affine_point(&world, pin->position);
    return true;
}

/* Takes a point of a node back to where it is while nothing is exploded. */
static struct vec3 assemble(const struct scene *scene, int32_t node, struct vec3 point)
{
    for (; node != NONE; node = scene->nodes.items[node].parent) {
        const struct affine above = node_world(scene, scene->nodes.items[node].parent);
        point = vec3_sub(point, affine_direction(&above, explosion_offset(scene, (size_t)node)));
    }
    return point;
}

/* By how much `fit` has enlarged a node. */
static double fitted_scale(const struct scene *scene, int32_t node)
{
    double scale = 1;
    for (; node != NONE; node = scene->nodes.items[node].parent)
        if (scene->nodes.items[node].is_fitted)
            scale *= scene->nodes.items[node].transform.scale.x;
    return scale;
}

/* By how much `fit` has enlarged what the ruler lies on. Ends that a script has given belong to no
 * node, and go by one whose box holds their middle. */
static double scale_under_ruler(const struct scene *scene, struct vec3 middle)
{
    const struct pin *ends = scene->tools->state.ends;
    const double scales[] = { fitted_scale(scene, ends[0].node),
                              fitted_scale(scene, ends[1].node) };
    double scale = scales[0] != 1 ? scales[0] : scales[1];
    const bool is_loose = ends[0].node == NONE && ends[1].node == NONE;
    for (size_t i = 0; is_loose && scale == 1 && i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        const struct box box = box_transform(draw->clusters->box, &draw->world);
        if (draw->visible && box_holds(box, (struct box){ middle, middle }))
            scale = fitted_scale(scene, draw->node);
    }
    return scale;
}

double ruler_metres(const struct scene *scene)
{
    struct vec3 from, to;
    if (!ruler_find_end(scene, 0, &from) || !ruler_find_end(scene, 1, &to))
        return NAN;
    const struct pin *ends = scene->tools->state.ends;
    const double length = vec3_length(
        vec3_sub(assemble(scene, ends[0].node, from), assemble(scene, ends[1].node, to)));
    return length / scale_under_ruler(scene, vec3_mix(from, to, 0.5)) *
           scene->tools->ruler.model_unit;
}

static enum length_unit suitable_unit(double metres)
{
    enum length_unit unit = UNIT_MM;
    while (unit < UNIT_KM && metres >= units[unit + 1].metres * 0.9995)
        unit++;
    return unit;
}

static void describe_length(const struct scene *scene, double metres, char *text, size_t size)
{
    const struct ruler *ruler = &scene->tools->ruler;
    const enum length_unit unit = ruler->unit ?: suitable_unit(metres);
    const double length = fmin(metres / units[unit].metres, 1e15);
    const int decimals =
        ruler->decimals != NONE ? ruler->decimals : (length < 99.95) + (length < 9.995);
    char number[32];
    snprintf(number, sizeof number, "%.*f", decimals, length);
    const int whole = (int)strspn(number, "0123456789");
    const struct text_run mark = text_in_language(scene->exhibit, ruler->decimal_mark ?: ".");
    snprintf(text, size, "%.*s%.*s%s %s", whole, number, decimals ? (int)mark.length : 0,
             mark.start, number + strlen(number) - decimals, units[unit].symbol);
}

/* If memory runs out the label keeps its text, and the next pose tries again. */
void ruler_pose(struct scene *scene)
{
    const double metres = ruler_metres(scene);
    char text[64] = "";
    if (isfinite(metres))
        describe_length(scene, metres, text, sizeof text);
    item_set_text(&scene->exhibit->items.items[scene->tools->ruler.label], text);
}
