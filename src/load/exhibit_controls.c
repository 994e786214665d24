/* Groups of buttons, toggles and sliders. */
#include "load/exhibit_reader.h"
#include "load/setting.h"

enum { MAX_SLIDER_STEPS = 1000 };

const struct key control_keys[] = {
    { "group", &type_name, "A tap selects it, in place of any other item of this group." },
    { "toggle", EITHER(&type_bool, A_MAP(action_keys)),
      "A tap selects it, and the next deselects it and does what is given here." },
    { "selected", &type_bool, "Whether it is selected at first." },
    { "while", &tool_type, "It shows only while this tool is in use." },
    { "from", &settings_type, "The values at a slider's left end." },
    { "to", &settings_type, "The same values at its right end." },
    { "steps", AN_INTEGER(1, MAX_SLIDER_STEPS), "From one end of a slider to the other." },
    { 0 },
};

static int note_slider(struct exhibit_reader *reader, const struct value *map, int32_t index)
{
    struct overlay_item *item = &reader->exhibit->items.items[index];
    const struct value *steps = value_get(map, "steps");
    const struct value *own = value_get(map, "from") ?: value_get(map, "to") ?: steps;
    if (item->kind != ITEM_SLIDER)
        return own ? document_fail(reader->document, own,
                                   "only a \"slider\" can have \"from\", \"to\" or \"steps\"")
                   : 0;
    item->steps = (uint32_t)value_number(steps, 0);
    item->followed_value = item->value;
    struct noted_slider *slider = ARRAY_APPEND(&reader->sliders);
    if (!slider)
        return error_no_memory(reader->document->error);
    *slider = (struct noted_slider){ map, index };
    return 0;
}

int reader_read_control(struct exhibit_reader *reader, const struct value *map, int32_t index)
{
    struct overlay_item *item = &reader->exhibit->items.items[index];
    const struct value *group = value_get(map, "group"), *toggle = value_get(map, "toggle");
    if (group) {
        struct lookup_entry *first = lookup_add(&reader->groups, group->text);
        if (!first)
            return error_no_memory(reader->document->error);
        item->group = first->index = first->index == NONE ? index : first->index;
    }
    item->toggles = value_is(toggle, VALUE_MAP) || value_bool(toggle, false);
    exhibit_select(reader->exhibit, index, value_bool(value_get(map, "selected"), false));
    item->initial.value = item->value;
    item->initial.selected = item->selected;
    item->shown_with = value_tool(value_get(map, "while"));
    return reader_note_tool(reader, value_get(map, "while")) ?: reader_note_action(reader, toggle, &item->second_action)
               ?: note_slider(reader, map, index);
}

static const struct pair *find_pair(const struct value *map, const struct value *key)
{
    for (uint32_t i = 0; i < value_count(map); i++)
        if (!strcmp(map->pairs[i].key.text, key->text))
            return &map->pairs[i];
    return NULL;
}

static int check_pairs(const struct document *document, const struct value *map,
                       const struct value *other)
{
    for (uint32_t i = 0; i < value_count(map); i++)
        if (!find_pair(other, &map->pairs[i].key))
            return document_fail(document, &map->pairs[i].key,
                                 "\"%.64s\" must be in both \"from\" and \"to\"",
                                 map->pairs[i].key.text);
    return 0;
}

int reader_check_ends(const struct exhibit_reader *reader, const struct value *map)
{
    const struct document *document = reader->document;
    const struct value *from = value_get(map, "from"), *to = value_get(map, "to");
    if (MAX(value_count(from), value_count(to)) > ACTION_MAX_SETTINGS)
        return document_fail(document, map, "\"from\" and \"to\" can drive at most %d values",
                             ACTION_MAX_SETTINGS);
    return check_pairs(document, from, to) ?: check_pairs(document, to, from);
}

int reader_read_drive(const struct exhibit_reader *reader, const struct value *map, uint32_t index,
                      struct slider_drive *drive)
{
    const struct pair *from = &value_get(map, "from")->pairs[index];
    const int result = setting_read(&drive->from, reader->scene, reader->document, from)
                           ?: setting_read(&drive->to, reader->scene, reader->document,
                                           find_pair(value_get(map, "to"), &from->key));
    if (result == 0 && isnan(drive->from.numbers[0] + drive->to.numbers[0]))
        return document_fail(reader->document, &from->key, "only numbers can slide into an input");
    return result;
}

static int read_drives(const struct exhibit_reader *reader, const struct noted_slider *slider)
{
    int result = reader_check_ends(reader, slider->map);
    for (uint32_t i = 0; i < value_count(value_get(slider->map, "from")) && result == 0; i++) {
        struct slider_drive *drive =
            ARRAY_APPEND(&reader->exhibit->items.items[slider->item].drives);
        result = drive ? reader_read_drive(reader, slider->map, i, drive)
                       : error_no_memory(reader->document->error);
    }
    return result;
}

int reader_read_sliders(struct exhibit_reader *reader)
{
    int result = 0;
    for (size_t i = 0; i < reader->sliders.count && result == 0; i++)
        result = read_drives(reader, &reader->sliders.items[i]);
    return result;
}
