/* Reads the `tools` key, and binds the items that work a tool. */
#include "load/exhibit_reader.h"
#include "load/setting.h"
#include "scene/tools/tools.h"

enum { MAX_DECIMAL_MARK_BYTES = 4, LABEL_RISE = 14 };

static int read_node(const struct exhibit_reader *reader, const struct value *name, int32_t *node)
{
    *node = name ? subject_read(reader->scene, SUBJECT_NODE, reader->document, name) : NONE;
    return name ? MIN(*node, 0) : 0;
}

static int read_section(const struct exhibit_reader *reader, const struct value *map)
{
    struct tools *tools = reader->scene->tools;
    if (!(vec3_length(tools->state.normal) > 0))
        return document_fail(reader->document, value_get(map, "normal"),
                             "the normal has no direction");
    reader_read_tint(value_get(map, "color"), &tools->section.color);
    return read_node(reader, value_get(map, "node"), &tools->section.node);
}

static int read_explosion(const struct exhibit_reader *reader, const struct value *map)
{
    struct explosion *explosion = &reader->scene->tools->explosion;
    const struct value *parts = value_get(map, "parts");
    int result = read_node(reader, value_get(map, "node"), &explosion->node);
    for (uint32_t i = 0; i < value_count(parts) && result == 0; i++) {
        struct exploded_part *part = ARRAY_APPEND(&explosion->parts);
        if (!part)
            return error_no_memory(reader->document->error);
        part->is_given = parts->kind == VALUE_MAP;
        part->move = value_vec3(part->is_given ? &parts->pairs[i].value : NULL, part->move);
        result = read_node(reader, part->is_given ? &parts->pairs[i].key : &parts->items[i],
                           &part->node);
    }
    return result;
}

static int read_ruler(const struct exhibit_reader *reader, const struct value *map)
{
    struct tools *tools = reader->scene->tools;
    const struct value *unit = value_get(map, "model_unit"), *mark = value_get(map, "decimal_mark");
    const struct choice *named = unit ? value_choice(unit, &length_unit_type) : NULL;
    tools->ruler.model_unit = named ? length_unit_metres(named->number) : value_number(unit, 1);
    for (int end = 0; end < 2; end++) {
        const struct value *point = value_get(map, end ? "to" : "from");
        tools->state.ends[end] = (struct pin){ NONE, value_vec3(point, (struct vec3){ 0 }) };
        tools->state.has_end[end] = point;
    }
    for (uint32_t i = 0; mark && i < (mark->kind == VALUE_MAP ? mark->count : 1); i++) {
        const struct value *text = mark->kind == VALUE_MAP ? &mark->pairs[i].value : mark;
        if (strlen(text->text) > MAX_DECIMAL_MARK_BYTES)
            return document_fail(reader->document, text, "expected one character, such as \",\"");
    }
    return read_node(reader, value_get(map, "node"), &tools->ruler.node)
               ?: reader_copy_text(reader, mark, &tools->ruler.decimal_mark);
}

int reader_read_tools(const struct exhibit_reader *reader, const struct value *map)
{
    for (enum tool tool = TOOL_SECTION; tool < TOOL_COUNT; tool++) {
        const struct key *key = &tools_type.keys[tool - TOOL_SECTION];
        const struct value *own = value_get(map, key->name);
        const int result = own ? reader_add_tool(reader, tool) : 0;
        if (result < 0)
            return result;
        if (own)
            value_store(own, key->type->keys, reader->scene->tools);
    }
    if (!reader->scene->tools)
        return 0;
    return read_section(reader, value_get(map, "section"))
               ?: read_explosion(reader, value_get(map, "explode"))
               ?: read_ruler(reader, value_get(map, "measure"));
}

/* The overlay puts its pin at the middle of the line. */
static int add_ruler_label(struct exhibit_reader *reader)
{
    struct exhibit *exhibit = reader->exhibit;
    const int32_t index = reader_add_item(reader, &reader->document->root, ITEM_TEXT, NONE);
    struct pin *pin = index < 0 ? NULL : ARRAY_APPEND(&exhibit->pins);
    if (!pin)
        return index < 0 ? index : error_no_memory(reader->document->error);
    pin->node = NONE;
    struct overlay_item *label = &exhibit->items.items[index];
    item_add_backdrop(label);
    label->place = PLACE_PIN;
    label->pin = (int32_t)exhibit->pins.count - 1;
    label->bold = true;
    label->offset[1] = -LABEL_RISE;
    reader->scene->tools->ruler.label = index;
    return 0;
}

/* A slider does not switch its tool, but sets its amount. */
static int bind_slider(const struct exhibit_reader *reader, const struct noted_slider *noted)
{
    struct overlay_item *slider = &reader->exhibit->items.items[noted->item];
    const struct value *name = value_get(noted->map, "tool");
    if (!name)
        return 0;
    slider->follows = value_tool(name);
    if (slider->follows == TOOL_RESET || slider->follows == TOOL_MEASURE)
        return document_fail(reader->document, name,
                             "a slider can work only section, explode or torch");
    reader->exhibit->actions.items[slider->action].tool = TOOL_NONE;
    struct slider_drive *drive = ARRAY_APPEND(&slider->drives);
    if (!drive)
        return error_no_memory(reader->document->error);
    drive->from = drive->to = (struct setting){ PROPERTY_TOOL_AMOUNT, (int32_t)slider->follows };
    drive->to.numbers[0] = 1;
    return 0;
}

int reader_finish_tools(struct exhibit_reader *reader)
{
    const struct tools *tools = reader->scene->tools;
    int result = tools && tools->names[TOOL_MEASURE] ? add_ruler_label(reader) : 0;
    for (size_t i = 0; i < reader->sliders.count && result == 0; i++)
        result = bind_slider(reader, &reader->sliders.items[i]);
    return result;
}
