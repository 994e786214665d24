#include "scene/tools/caps.h"
#include "scene/tools/steps.h"

static void destroy(struct scene_attachment *attachment)
{
    struct tools *tools = (struct tools *)attachment;
    caps_destroy(tools->section.caps);
    ARRAY_FINISH(&tools->explosion.parts);
    ARRAY_FINISH(&tools->explosion.moves);
    free(tools->ruler.decimal_mark);
    free(tools);
}

struct tools *tools_create(void)
{
    struct tools *tools = calloc(1, sizeof *tools);
    if (tools)
        *tools = (struct tools){
            .attachment.destroy = destroy,
            .state = { .normal = { 0, 0, 1 }, .torch = { -0.7, 0.45 } },
            .section = { .node = NONE, .is_filled = true, .is_hatched = true },
            .explosion = { .node = NONE, .distance = 1 },
            .ruler = { .node = NONE, .model_unit = 1, .decimals = NONE, .label = NONE },
            .torch = { .color = color_grey(1), .intensity = 1, .dimming = 0.85F, .light = NONE },
        };
    return tools;
}

void tools_pose(struct scene *scene, bool has_moved, struct pool *pool)
{
    const struct tools *tools = scene->tools;
    if (!tools->is_ready)
        return;
    if (tools->names[TOOL_EXPLODE] && has_moved)
        explosion_pose(scene);
    if (tools->names[TOOL_SECTION])
        section_pose(scene, has_moved, pool);
    if (tools->names[TOOL_TORCH])
        torch_pose(scene);
    if (tools->names[TOOL_MEASURE])
        ruler_pose(scene);
}

/* A tool whose slider is held at 0 stays in use, or the slider might vanish under the finger. */
void tools_show(struct scene *scene)
{
    struct tools *tools = scene->tools;
    struct exhibit *exhibit = scene->exhibit;
    const struct focus focus = exhibit->visit.focus;
    bool is_held[TOOL_COUNT] = { false };
    for (int32_t i = 0; (size_t)i < exhibit->items.count; i++) {
        struct overlay_item *item = &exhibit->items.items[i];
        if (item->follows == TOOL_NONE)
            continue;
        is_held[item->follows] |= item->pressed || (focus.kind == FOCUS_ITEM && focus.index == i);
        item->value = item->followed_value = tools->state.amounts[item->follows];
    }
    for (enum tool tool = TOOL_SECTION; tool < TOOL_COUNT; tool++) {
        const float amount = tools->state.amounts[tool], before = tools->shown_amounts[tool];
        if (amount == 0 && is_held[tool])
            continue;
        if (amount > before || (amount == 0 && before > 0))
            exhibit->tools_in_use[tool] = amount > 0;
        tools->shown_amounts[tool] = amount;
    }
}

void tool_state_get(const struct tool_state *state, const struct setting *setting,
                    double numbers[4])
{
    const int end = setting->property == PROPERTY_MEASURE_TO;
    memmove(numbers, setting->numbers, sizeof setting->numbers);
    if (setting->property == PROPERTY_TOOL_AMOUNT)
        numbers[0] = state->amounts[setting->target];
    else if (setting->property == PROPERTY_SECTION_NORMAL)
        memcpy(numbers, &state->normal, sizeof state->normal);
    else if (setting->property == PROPERTY_TORCH_POSITION)
        memcpy(numbers, state->torch, sizeof state->torch);
    else if (state->has_end[end] && state->ends[end].node == NONE)
        memcpy(numbers, &state->ends[end].position, sizeof state->ends[end].position);
}

void tool_state_put(struct tool_state *state, const struct setting *setting)
{
    const double *numbers = setting->numbers;
    const struct vec3 vector = { numbers[0], numbers[1], numbers[2] };
    const int end = setting->property == PROPERTY_MEASURE_TO;
    if (setting->property == PROPERTY_TOOL_AMOUNT) {
        const bool ruler_goes = setting->target == TOOL_MEASURE && !(numbers[0] > 0) &&
                                state->amounts[TOOL_MEASURE] > 0;
        if (ruler_goes)
            state->has_end[0] = state->has_end[1] = false;
        state->amounts[setting->target] = (float)CLAMP(numbers[0], 0, 1);
    } else if (setting->property == PROPERTY_SECTION_NORMAL) {
        state->normal = vec3_length(vector) > 0 ? vector : state->normal;
    } else if (setting->property == PROPERTY_TORCH_POSITION) {
        memcpy(state->torch, numbers, sizeof state->torch);
    } else {
        state->ends[end] = (struct pin){ .node = NONE, .position = vector };
        state->has_end[end] = true;
    }
}

void tools_put(struct scene *scene, const struct setting *setting)
{
    tool_state_put(&scene->tools->state, setting);
    if (setting->target == TOOL_SECTION || setting->target == TOOL_EXPLODE)
        scene_touch(scene);
}
