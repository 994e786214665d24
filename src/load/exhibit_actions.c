/* What a tap does. */
#include "load/exhibit_reader.h"
#include "load/setting.h"

static const struct type step_type = {
    CHOICES({ "home", STEP_HOME }, { "next", STEP_NEXT }, { "previous", STEP_PREVIOUS }),
};

/* Any value that a property can take; which one fits is checked when the key is known. */
static const struct type any_value_type = {
    OPTIONS(&plain_text_type, A_LIST(&type_number), BY_NAME(EITHER(&type_text, &type_vec3))),
};

const struct type settings_type = { TYPE_NAMED, "settings", .item = &any_value_type };

static const struct type aid_type = {
    CHOICES({ "large-text", AID_LARGE_TEXT }, { "low-controls", AID_LOW_CONTROLS }),
};

const struct key action_keys[] = {
    { "view", &type_name, "A tap flies to this camera." },
    { "play", &type_name, "A tap plays this clip, given by name or number." },
    { "load", &type_file, "A tap shows this scene or model." },
    { "go", &step_type, "A tap goes back to the start view, or moves through the playlist." },
    { "set", &settings_type, "A tap changes these values, as `vitrine ctl set` does." },
    { "reset", EITHER(ONE_OF({ "all", 0 }), A_LIST_OF(1, ACTION_MAX_SETTINGS, &type_text)),
      "A tap gives these values, or all, back to the file's." },
    { "language", &type_name, "A tap changes to this one of `languages`, or to the next." },
    { "aid", &aid_type, "A tap switches this aid on or off." },
    { "tool", &tool_action_type, "A tap switches this tool on or off; a slider sets its amount." },
    { 0 },
};

int reader_note_action(struct exhibit_reader *reader, const struct value *map, int32_t *action)
{
    const struct key *key = action_keys;
    while (key->name && !value_get(map, key->name))
        key++;
    *action = key->name ? (int32_t)reader->taps.count : NONE;
    if (!key->name)
        return 0;
    const struct value **tap = ARRAY_APPEND(&reader->taps);
    if (!tap)
        return error_no_memory(reader->document->error);
    *tap = map;
    return reader_note_tool(reader, value_get(map, "tool"));
}

int reader_check_text(const struct exhibit_reader *reader, const struct value *value)
{
    struct error warning;
    for (uint32_t i = 0; value->kind == VALUE_MAP && i < value->count; i++)
        if (value->pairs[i].value.is_cut)
            return reader_check_text(reader, &value->pairs[i].value);
    return value->is_cut ? scene_warn(reader->scene, "%s",
                                      document_describe(reader->document, value, &warning,
                                                        "the text stops at \"%.64s\"", value->text))
                         : 0;
}

static int read_name(const struct exhibit_reader *reader, const struct value *name,
                     enum subject subject, int32_t *index)
{
    *index = name ? subject_read(reader->scene, subject, reader->document, name) : NONE;
    return name ? MIN(*index, 0) : 0;
}

static int read_settings(const struct exhibit_reader *reader, const struct value *map,
                         struct action *action)
{
    if (value_count(map) > ACTION_MAX_SETTINGS)
        return document_fail(reader->document, map, "a tap can set at most %d values",
                             ACTION_MAX_SETTINGS);
    int result = 0;
    for (uint32_t i = 0; i < value_count(map) && result == 0; i++) {
        struct setting *setting = ARRAY_APPEND(&action->settings);
        result = setting ? setting_read(setting, reader->scene, reader->document, &map->pairs[i])
                         : error_no_memory(reader->document->error);
        if (result == 0 && setting->text)
            result = reader_check_text(reader, &map->pairs[i].value);
    }
    return result;
}

static int read_resets(const struct exhibit_reader *reader, const struct value *keys,
                       struct action *action)
{
    action->restores_all = value_is(keys, VALUE_SCALAR);
    int result = 0;
    for (uint32_t i = 0; i < value_count(keys) && result == 0; i++) {
        struct setting *setting = ARRAY_APPEND(&action->settings);
        result = setting
                     ? setting_read_reset(setting, reader->scene, reader->document, &keys->items[i])
                     : error_no_memory(reader->document->error);
    }
    return result;
}

static int read_language(const struct exhibit_reader *reader, const struct value *name,
                         struct action *action)
{
    action->language = NONE;
    if (name && words_match(name->text, "next") && reader->exhibit->languages.count > 0) {
        action->language = LANGUAGE_NEXT;
    } else if (name) {
        action->language = language_read(reader->exhibit, reader->document, name);
        return MIN(action->language, 0);
    }
    return 0;
}

static int read_action(const struct exhibit_reader *reader, const struct value *map,
                       struct action *action)
{
    const struct value *load = value_get(map, "load"), *go = value_get(map, "go");
    if (load) {
        const char *path = document_resolve_path(reader->document, load);
        action->load = path ? strdup(path) : NULL;
        if (!action->load)
            return error_no_memory(reader->document->error);
    }
    action->position = position_of(load ?: map);
    action->step = go ? value_choice(go, &step_type)->number : STEP_NONE;
    const struct value *aid = value_get(map, "aid");
    action->aid = aid ? value_choice(aid, &aid_type)->number : AID_NONE;
    action->tool = value_tool(value_get(map, "tool"));
    return read_language(reader, value_get(map, "language"), action) ?: read_name(reader, value_get(map, "view"), SUBJECT_CAMERA, &action->view)
               ?: read_name(reader, value_get(map, "play"), SUBJECT_CLIP, &action->clip)
               ?: read_resets(reader, value_get(map, "reset"), action)
               ?: read_settings(reader, value_get(map, "set"), action);
}

int reader_read_actions(struct exhibit_reader *reader)
{
    int result = 0;
    for (size_t i = 0; i < reader->taps.count && result == 0; i++) {
        struct action *action = ARRAY_APPEND(&reader->exhibit->actions);
        result = action ? read_action(reader, reader->taps.items[i], action)
                        : error_no_memory(reader->document->error);
    }
    return result;
}
