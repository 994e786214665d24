/* What the files that read an exhibit share. */
#pragma once

#include "load/exhibit.h"
#include "load/exhibit_text.h"
#include "load/lookup.h"

struct noted_slider {
    const struct value *map;
    int32_t item;
};

struct exhibit_reader {
    struct scene *scene;
    struct exhibit *exhibit;
    struct document *document;
    const struct load_monitor *monitor;
    ARRAY(const struct value *) taps; /* the map behind each of the exhibit's actions */
    ARRAY(struct noted_slider) sliders;
    struct lookup groups;
    uint64_t picture_pixels;
};

extern const struct type overlay_item_type, place_type, settings_type;
extern const struct type tools_type, tool_type, tool_action_type, torch_position_type,
    length_unit_type;
extern const struct key pin_keys[], action_keys[], control_keys[];

/* Those that give an int32_t give an index, or a negative errno with the error set. */
int32_t reader_add_item(struct exhibit_reader *reader, const struct value *where,
                        enum item_kind kind, int32_t parent);
int reader_read_items(struct exhibit_reader *reader, const struct value *list, int32_t parent,
                      int depth);
/* From a node's name, or a map with `pin_keys`. */
int32_t reader_add_pin(struct exhibit_reader *reader, const struct value *value);

/* Notes a map with `action_keys`; `action` becomes NONE if it has none of them. They may name
 * anything in the file, so they are all read at the end, by reader_read_actions. */
int reader_note_action(struct exhibit_reader *reader, const struct value *map, int32_t *action);
int reader_read_actions(struct exhibit_reader *reader);
/* An item's `control_keys`. What a slider drives is likewise read at the end. */
int reader_read_control(struct exhibit_reader *reader, const struct value *map, int32_t index);
int reader_read_sliders(struct exhibit_reader *reader);
/* A map's `from` and `to`: whether they have the same keys, and then the key of each number. */
int reader_check_ends(const struct exhibit_reader *reader, const struct value *map);
int reader_read_drive(const struct exhibit_reader *reader, const struct value *map, uint32_t index,
                      struct slider_drive *drive);

/* Before the actions, which may set inputs; and after all that inputs may drive. */
extern const struct type inputs_type;
int reader_read_inputs(struct exhibit_reader *reader, const struct value *map);

/* The `tools` key comes first, and the last step after all actions and sliders. */
int reader_read_tools(const struct exhibit_reader *reader, const struct value *map);
int reader_add_tool(const struct exhibit_reader *reader, enum tool tool);
int reader_note_tool(const struct exhibit_reader *reader, const struct value *name);
int reader_finish_tools(struct exhibit_reader *reader);
/* TOOL_NONE for NULL. */
enum tool value_tool(const struct value *value);

static inline struct text_position position_of(const struct value *value)
{
    return (struct text_position){ value ? value->line : 0, value ? value->column : 0 };
}

/* Warns if a # has cut the text short. */
int reader_check_text(const struct exhibit_reader *reader, const struct value *value);
/* Both leave their result alone if the value is NULL. */
int reader_copy_text(const struct exhibit_reader *reader, const struct value *value, char **copy);

static inline void reader_read_tint(const struct value *value, struct tint *tint)
{
    if (value)
        *tint = (struct tint){ true, value_color(value, tint->color) };
}
