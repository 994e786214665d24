#include "fleet/wall/snapshot.h"

#include <stdio.h>

#include "base/json.h"
#include "fleet/wall/box.h"
#include "load/setting.h"
#include "scene/tools/tools.h"

/* Each applies an entry whose key is "KIND/NAME". */
typedef void entry_applier(struct guide *guide, const char *name, const json_t *value,
                           json_t *requests);

/* With so few digits that it comes through JSON unchanged. */
static json_t *rounded(double number)
{
    char text[32];
    snprintf(text, sizeof text, "%.12g", number);
    return json_real(strtod(text, NULL));
}

static double number_at(const json_t *array, size_t index)
{
    return number_or(json_array_get(array, index), 0);
}

/* NONE unless it is below `count`. */
static int32_t index_in(json_int_t index, size_t count)
{
    return index >= 0 && (size_t)index < count ? (int32_t)index : NONE;
}

static int32_t index_at(const json_t *array, size_t place, size_t count)
{
    const json_t *index = json_array_get(array, place);
    return json_is_integer(index) ? index_in(json_integer_value(index), count) : NONE;
}

static void put_numbered(json_t *snapshot, const char *kind, size_t number, json_t *value)
{
    char key[64];
    snprintf(key, sizeof key, "%s/%zu", kind, number);
    json_object_set_new(snapshot, key, value);
}

static void put_assignment(json_t *snapshot, const char *key, size_t length, const char *text)
{
    json_t *name = json_sprintf("set/%.*s", (int)length, key);
    json_object_set_new(snapshot, json_string_value(name), json_text(text));
    json_decref(name);
}

static void apply_assignment(struct guide *guide, const char *name, const json_t *value,
                             json_t *requests)
{
    (void)guide;
    if (json_is_string(value))
        json_array_append_new(requests, json_pack("{ss s{ss}}", "command", "set", "values", name,
                                                  json_string_value(value)));
    else if (!value)
        json_array_append_new(requests, json_pack("{ss s[s]}", "command", "reset", "keys", name));
}

static void put_readings(json_t *snapshot, const struct readings *readings)
{
    for (size_t i = 0; readings->exhibit && i < readings->exhibit->inputs.count; i++) {
        const struct reading *reading = &readings->list.items[i];
        if (reading->is_sent)
            put_numbered(snapshot, "input", i,
                         json_pack("[ob]", json_text(reading->text), reading->is_stale));
    }
}

static void apply_reading(struct guide *guide, const char *name, const json_t *value,
                          json_t *requests)
{
    (void)requests;
    struct readings *readings = &guide->live.readings;
    const int32_t index =
        index_in(strtol(name, NULL, 10), readings->exhibit ? readings->exhibit->inputs.count : 0);
    const char *text = json_string_value(json_array_get(value, 0));
    struct setting setting = { PROPERTY_INPUT, index, .restores = true };
    if (index == NONE || (text && setting_parse(&setting, guide->scene,
                                                readings->list.items[index].name, text, NULL)))
        return;
    live_set(&guide->live, &setting, 0, NULL, NULL);
    free(setting.text);
    if (json_is_true(json_array_get(value, 1)))
        readings->list.items[index].time = -INFINITY;
}

static bool settings_agree(const struct setting *a, const struct setting *b)
{
    bool agree = a->property == b->property && a->target == b->target &&
                 strcmp(a->text ?: "", b->text ?: "") == 0;
    for (size_t i = 0; i < COUNT_OF(a->numbers); i++)
        agree &= a->numbers[i] == b->numbers[i];
    return agree;
}

/* A value that no action has is a slider's or a tool's, and follows from those. */
static void put_action(json_t *snapshot, const struct exhibit *exhibit,
                       const struct setting *setting)
{
    for (size_t i = 0; exhibit && i < exhibit->actions.count; i++) {
        const struct action *action = &exhibit->actions.items[i];
        for (size_t j = 0; j < action->settings.count; j++) {
            if (!settings_agree(&action->settings.items[j], setting))
                continue;
            char key[64];
            snprintf(key, sizeof key, "action/%d/%d", setting->property, setting->target);
            json_object_set_new(snapshot, key, json_pack("[ii]", (int)i, (int)j));
            return;
        }
    }
}

/* A key without a value is one that this box has made itself. */
static void apply_action(struct guide *guide, const char *name, const json_t *value,
                         json_t *requests)
{
    (void)requests;
    if (!value) {
        char *rest;
        const enum property property = (enum property)strtol(name, &rest, 10);
        const struct setting back = { property, (int32_t)strtol(rest + 1, NULL, 10),
                                      .restores = true };
        live_set(&guide->live, &back, 0, NULL, NULL);
    }
    const struct exhibit *exhibit = guide->scene->exhibit;
    const int32_t index = index_at(value, 0, exhibit->actions.count);
    const struct action *action = index == NONE ? NULL : &exhibit->actions.items[index];
    const int32_t setting = action ? index_at(value, 1, action->settings.count) : NONE;
    if (setting != NONE)
        live_set(&guide->live, &action->settings.items[setting], 0, NULL, NULL);
}

static void put_values(json_t *snapshot, const struct guide *guide)
{
    const struct string_list *changes = &content_state(guide->content).current->changes;
    for (size_t i = 0; i < changes->list.count; i++) {
        const char *change = changes->list.items[i];
        const size_t length = strcspn(change, "=");
        put_assignment(snapshot, change, length, change + length + (change[length] == '='));
    }
    for (size_t i = 0; i < guide->live.values.count; i++) {
        const char *key, *text;
        const struct setting *setting = live_get(&guide->live, i, &key, &text);
        if (setting->restores)
            continue;
        if (key)
            put_assignment(snapshot, key, strlen(key), text);
        else
            put_action(snapshot, guide->scene->exhibit, setting);
    }
}

static void put_controls(json_t *snapshot, const struct exhibit *exhibit)
{
    for (size_t i = 0; i < exhibit->items.count; i++) {
        const struct overlay_item *item = &exhibit->items.items[i];
        if (item->kind == ITEM_SLIDER && item->follows == TOOL_NONE)
            put_numbered(snapshot, "item", i, rounded(item->value));
        else if (item->toggles || item->group != NONE)
            put_numbered(snapshot, "item", i, json_boolean(item->selected));
    }
}

static void apply_control(struct guide *guide, const char *name, const json_t *value,
                          json_t *requests)
{
    (void)requests;
    struct exhibit *exhibit = guide->scene->exhibit;
    const int32_t index = index_in(strtol(name, NULL, 10), exhibit->items.count);
    if (index != NONE && json_is_boolean(value))
        exhibit->items.items[index].selected = json_is_true(value);
    else if (index != NONE && json_is_number(value))
        exhibit->items.items[index].value = (float)CLAMP(json_number_value(value), 0, 1);
}

static void put_clips(json_t *snapshot, const struct scene *scene)
{
    for (size_t i = 0; i < scene->clips.count; i++)
        if (scene->clips.items[i].playing)
            put_numbered(snapshot, "clip", i, rounded(scene->clips.items[i].start));
}

static void apply_clip(struct guide *guide, const char *name, const json_t *value, json_t *requests)
{
    (void)requests;
    const int32_t clip = index_in(strtol(name, NULL, 10), guide->scene->clips.count);
    if (clip != NONE && value)
        scene_play_clip(guide->scene, clip, number_or(value, 0));
}

static void put_tools(json_t *snapshot, const struct scene *scene)
{
    const struct tool_state *state = &scene->tools->state;
    for (enum tool tool = TOOL_SECTION; tool < TOOL_COUNT; tool++)
        if (scene->tools->names[tool])
            put_numbered(snapshot, "tool", tool,
                         json_pack("[boo o]", scene->exhibit->tools_in_use[tool],
                                   rounded(state->amounts[tool]),
                                   rounded(tool == TOOL_TORCH ? state->torch[0] : 0),
                                   rounded(tool == TOOL_TORCH ? state->torch[1] : 0)));
    for (size_t i = 0; i < COUNT_OF(state->ends); i++) {
        const struct pin *end = &state->ends[i];
        if (state->has_end[i])
            put_numbered(snapshot, "end", i,
                         json_pack("[iooo]", end->node, rounded(end->position.x),
                                   rounded(end->position.y), rounded(end->position.z)));
    }
}

static void apply_tool(struct guide *guide, const char *name, const json_t *value, json_t *requests)
{
    (void)requests;
    const int32_t tool = index_in(strtol(name, NULL, 10), TOOL_COUNT);
    if (!value || !guide->scene->tools || tool == NONE || !guide->scene->tools->names[tool])
        return;
    guide->scene->exhibit->tools_in_use[tool] = json_is_true(json_array_get(value, 0));
    const struct setting amount = { PROPERTY_TOOL_AMOUNT,
                                    tool,
                                    { CLAMP(number_at(value, 1), 0, 1) } };
    const struct setting place = { PROPERTY_TORCH_POSITION,
                                   tool,
                                   { CLAMP(number_at(value, 2), -1, 1),
                                     CLAMP(number_at(value, 3), -1, 1) } };
    live_set(&guide->live, &amount, 0, NULL, NULL);
    if (tool == TOOL_TORCH)
        live_set(&guide->live, &place, 0, NULL, NULL);
}

static void apply_end(struct guide *guide, const char *name, const json_t *value, json_t *requests)
{
    (void)requests;
    struct tools *tools = guide->scene->tools;
    const int32_t end = index_in(strtol(name, NULL, 10), COUNT_OF(tools->state.ends));
    if (!tools || end == NONE)
        return;
    tools->state.has_end[end] = value;
    tools->state.ends[end] =
        (struct pin){ index_at(value, 0, guide->scene->nodes.count),
                      { number_at(value, 1), number_at(value, 2), number_at(value, 3) } };
}

static void apply_choices(struct guide *guide, const char *name, const json_t *value,
                          json_t *requests)
{
    (void)name, (void)requests;
    struct visitor_choices *choices = &guide->choices;
    snprintf(choices->language, sizeof choices->language, "%s",
             json_string_value(json_array_get(value, 0)) ?: "");
    choices->large_text = json_is_true(json_array_get(value, 1));
    choices->low_controls = json_is_true(json_array_get(value, 2));
}

static void apply_hotspot(struct guide *guide, const char *name, const json_t *value,
                          json_t *requests)
{
    (void)name, (void)requests;
    guide_show_hotspot(guide, index_at(value, 0, guide->scene->exhibit->hotspots.count));
    guide_highlight(guide, index_at(value, 1, guide->scene->nodes.count));
}

/* Only the change counts: waking a screen that is on would count as a visitor's coming. */
static void apply_screen(struct guide *guide, const char *name, const json_t *value,
                         json_t *requests)
{
    (void)name, (void)requests;
    const bool is_blanked = json_is_true(json_array_get(value, 0));
    if (is_blanked != kiosk_status(guide->kiosk).blanked)
        kiosk_set_blanked(guide->kiosk, is_blanked);
    guide->held = json_is_true(json_array_get(value, 1));
}

static void apply_pattern(struct guide *guide, const char *name, const json_t *value,
                          json_t *requests)
{
    (void)name, (void)requests;
    kiosk_set_test_pattern(guide->kiosk, json_is_true(value));
}

json_t *snapshot_take(const struct guide *guide)
{
    const struct scene *scene = guide->scene;
    const struct visitor_choices *choices = &guide->choices;
    json_t *snapshot =
        json_pack("{s[bb] s[obb] s[ii]}", "screen/", kiosk_status(guide->kiosk).blanked,
                  guide->held, "choices/", json_text(choices->language), choices->large_text,
                  choices->low_controls, "hotspot/", guide->hotspot, guide->lit_node);
    if (kiosk_status(guide->kiosk).shows_pattern)
        json_object_set_new(snapshot, "pattern/", json_true());
    put_values(snapshot, guide);
    put_readings(snapshot, &guide->live.readings);
    put_clips(snapshot, scene);
    if (scene->exhibit)
        put_controls(snapshot, scene->exhibit);
    if (scene->exhibit && scene->tools)
        put_tools(snapshot, scene);
    return snapshot;
}

void snapshot_apply(struct guide *guide, const char *key, const json_t *value, json_t *requests)
{
    static const struct {
        const char *prefix;
        entry_applier *apply;
        bool needs_exhibit;
    } kinds[] = {
        { "set/", apply_assignment },
        { "input/", apply_reading },
        { "clip/", apply_clip },
        { "screen/", apply_screen },
        { "pattern/", apply_pattern },
        { "choices/", apply_choices },
        { "action/", apply_action, true },
        { "item/", apply_control, true },
        { "tool/", apply_tool, true },
        { "end/", apply_end, true },
        { "hotspot/", apply_hotspot, true },
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const size_t length = strlen(kinds[i].prefix);
        if (strncmp(key, kinds[i].prefix, length) == 0 &&
            (guide->scene->exhibit || !kinds[i].needs_exhibit))
            kinds[i].apply(guide, key + length, value, requests);
    }
}
