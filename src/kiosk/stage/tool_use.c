#include "kiosk/stage/tool_use.h"

#include "base/json.h"
#include "base/log.h"
#include "scene/tools/tools.h"

/* The circle that the torch moves in, over the shorter side of the picture. */
#define TORCH_RADIUS 0.42

static void set(struct guide *guide, struct setting setting, double seconds)
{
    if (live_set(&guide->live, &setting, seconds, NULL, NULL) < 0)
        log_error("there is no room for another live value");
}

static void set_in_use(struct guide *guide, enum tool tool, bool in_use)
{
    if (tool_is_in_use(guide, tool) == in_use)
        return;
    guide->scene->exhibit->tools_in_use[tool] = in_use;
    control_announce(guide->control, "tool",
                     json_pack("{ss sb}", "name", guide->scene->tools->names[tool], "on", in_use));
}

/* One that a script has set, and no visitor has changed, is left to last through reloads. */
static void restore(struct guide *guide, enum property property, enum tool tool, double seconds)
{
    const struct tools *tools = guide->scene->tools;
    struct setting setting = { property, (int32_t)tool }, present = setting;
    tool_state_get(&tools->resting, &setting, setting.numbers);
    tool_state_get(&tools->state, &present, present.numbers);
    bool differs =
        property == PROPERTY_TOOL_AMOUNT && tool_is_in_use(guide, tool) != (setting.numbers[0] > 0);
    for (size_t i = 0; i < COUNT_OF(setting.numbers); i++)
        differs |= setting.numbers[i] != present.numbers[i];
    if (differs)
        set(guide, setting, tool == TOOL_MEASURE ? 0 : seconds);
}

static void reset(struct guide *guide, double seconds)
{
    struct tools *tools = guide->scene->tools;
    for (enum tool tool = TOOL_SECTION; tool < TOOL_COUNT; tool++) {
        restore(guide, PROPERTY_TOOL_AMOUNT, tool, seconds);
        set_in_use(guide, tool, tools->resting.amounts[tool] > 0);
    }
    restore(guide, PROPERTY_SECTION_NORMAL, TOOL_SECTION, seconds);
    restore(guide, PROPERTY_TORCH_POSITION, TOOL_TORCH, seconds);
    memcpy(tools->state.ends, tools->resting.ends, sizeof tools->state.ends);
    memcpy(tools->state.has_end, tools->resting.has_end, sizeof tools->state.has_end);
}

void tool_use_switch(struct guide *guide, enum tool tool, double seconds)
{
    const struct tools *tools = guide->scene->tools;
    if (!tools || tool == TOOL_NONE)
        return;
    if (tool == TOOL_RESET) {
        reset(guide, seconds);
        return;
    }
    const bool starts = !tool_is_in_use(guide, tool);
    const double resting = tools->resting.amounts[tool], usual = tool == TOOL_SECTION ? 0.5 : 1;
    const double amount = !starts ? 0 : resting > 0 ? resting : usual;
    set(guide, (struct setting){ PROPERTY_TOOL_AMOUNT, (int32_t)tool, { amount } },
        tool == TOOL_MEASURE ? 0 : seconds);
    set_in_use(guide, tool, starts);
}

/* Around what the camera looks at, which panels may have pushed aside. Gives its radius. */
static double find_torch_circle(const struct guide *guide, double center[2])
{
    const struct kiosk_status status = kiosk_status(guide->kiosk);
    const struct viewport *viewport = guide->scene->viewports.items;
    const struct view *view = kiosk_views(guide->kiosk);
    center[0] = (viewport->x + (0.5 - view->shift[0]) * viewport->width) * status.width;
    center[1] = (viewport->y + (0.5 + view->shift[1]) * viewport->height) * status.height;
    return fmax(
        TORCH_RADIUS * fmin(viewport->width * status.width, viewport->height * status.height), 1);
}

void tool_use_move_torch(struct guide *guide, double x, double y)
{
    double center[2];
    const double radius = find_torch_circle(guide, center);
    const double right = x - center[0], up = center[1] - y;
    const double scale = 1 / fmax(radius, hypot(right, up));
    set(guide,
        (struct setting){ PROPERTY_TORCH_POSITION, TOOL_TORCH, { right * scale, up * scale } }, 0);
}

void tool_use_find_torch(const struct guide *guide, double position[2])
{
    const double radius = find_torch_circle(guide, position);
    position[0] += radius * guide->scene->tools->state.torch[0];
    position[1] -= radius * guide->scene->tools->state.torch[1];
}

int tool_use_measure(struct guide *guide, double x, double y)
{
    struct tool_state *state = &guide->scene->tools->state;
    struct scene_hit hit;
    if (guide_pick(guide, x, y, &hit) &&
        scene_node_is_within(guide->scene, hit.node, guide->scene->tools->ruler.node))
        ruler_place_end(guide->scene, hit.node, hit.position);
    else
        state->has_end[0] = state->has_end[1] = false;
    const double metres = ruler_metres(guide->scene);
    if (isfinite(metres))
        control_announce(guide->control, "measure", json_pack("{sf}", "metres", metres));
    return state->has_end[0] + state->has_end[1];
}

/* Two quick taps are two ends of the ruler, and no wish to go home. */
bool tool_use_tap(struct guide *guide, const struct input_event *event)
{
    if (tool_is_in_use(guide, TOOL_MEASURE))
        tool_use_measure(guide, event->x, event->y);
    else if (tool_is_in_use(guide, TOOL_TORCH) && event->kind == INPUT_TAP)
        tool_use_move_torch(guide, event->x, event->y);
    else
        return false;
    return true;
}
