/* The `overlay` key: a tree of items. */
#include <errno.h>

#include "load/exhibit_reader.h"
#include "load/model.h"
#include "load/qr_code.h"
#include "load/setting.h"

enum { MAX_SHAPE_CORNERS = 1024, MAX_TEXT_SIZE = 500 };
/* For what has no size of its own. */
enum { QR_CODE_WIDTH = 240, DRAWING_SIDE = 300 };

static const struct type length_type = { TYPE_NUMBER, .high = OVERLAY_MAX_LENGTH };
const struct type place_type = {
    CHOICES({ "top-left", PLACE_TOP_LEFT }, { "top", PLACE_TOP }, { "top-right", PLACE_TOP_RIGHT },
            { "left", PLACE_LEFT }, { "center", PLACE_CENTER }, { "right", PLACE_RIGHT },
            { "bottom-left", PLACE_BOTTOM_LEFT }, { "bottom", PLACE_BOTTOM },
            { "bottom-right", PLACE_BOTTOM_RIGHT }, SYNONYM("centre", PLACE_CENTER),
            SYNONYM("middle", PLACE_CENTER), SYNONYM("top-center", PLACE_TOP),
            SYNONYM("top-centre", PLACE_TOP), SYNONYM("top-middle", PLACE_TOP),
            SYNONYM("bottom-center", PLACE_BOTTOM), SYNONYM("bottom-centre", PLACE_BOTTOM),
            SYNONYM("bottom-middle", PLACE_BOTTOM), SYNONYM("center-left", PLACE_LEFT),
            SYNONYM("centre-left", PLACE_LEFT), SYNONYM("middle-left", PLACE_LEFT),
            SYNONYM("center-right", PLACE_RIGHT), SYNONYM("centre-right", PLACE_RIGHT),
            SYNONYM("middle-right", PLACE_RIGHT)),
};

const struct key pin_keys[] = {
    { "node", &type_name, "The node that the point moves with." },
    { "position", &type_vec3, "The point, in the node's own space. Without it: the whole part." },
    { 0 },
};

static const struct type pin_type = { OPTIONS(&type_name, A_MAP(pin_keys)), .name = "pin" };
static const struct type point_type = { TYPE_LIST, .expected = "[x, y]", 2, 2,
                                        .item = &length_type };

static const struct key region_keys[] = {
    { "point", A_LIST_OF(2, 2, &type_not_negative), "A pixel of the picture inside the region.",
      .required = true },
    { "name", &type_name, "For `set` and for events." },
    { "color", &type_color, "The tint." },
    { "opacity", &type_share, "How strong the tint is.", INTO(struct overlay_item, opacity) },
    { "tolerance", &type_share, "How far a colour may be from the point's, and still be inside.",
      INTO(struct overlay_item, tolerance) },
    { "visible", &type_bool, "Whether it shows.", INTO(struct overlay_item, visible) },
    { .include = action_keys },
    { 0 },
};

/* In the order of enum item_kind. An item has exactly one of these. */
static const struct key kind_keys[] = {
    { "title", &overlay_text_type, "Large, bold text." },
    { "caption", &overlay_text_type, "Small, quiet text." },
    { "text", &overlay_text_type, "Wrapped text." },
    { "button", &overlay_text_type, "The label of a button." },
    { "image", &type_file, "A picture file, such as a logo or a plan." },
    { "shape", A_LIST_OF(3, MAX_SHAPE_CORNERS, &point_type), "The corners of a filled polygon." },
    { "bar", &type_number, "How full a gauge is, from 0 to 1; beyond those it is empty or full.",
      INTO(struct overlay_item, value) },
    { "slider", &type_share, "Where its knob is at first.", INTO(struct overlay_item, value) },
    { "qr",
      &(const struct type){ TYPE_TEXT, NULL, "text of 1 to 1024 bytes", 1, QR_CODE_MAX_BYTES },
      "What a QR code says, such as a web address." },
    { "panel", A_LIST(&overlay_item_type), "Items one below another, on a backdrop." },
    { "column", A_LIST(&overlay_item_type), "Items one below another." },
    { "row", A_LIST(&overlay_item_type), "Items side by side." },
    { 0 },
};

static const struct key item_keys[] = {
    { .include = kind_keys },
    { "name", &type_name, "For `set` and for events." },
    { "at", &place_type, "Where on the screen it goes.", INTO(struct overlay_item, place) },
    { "pin", &pin_type, "A node or point that it floats above, in place of `at`." },
    { "leader", &pin_type, "A node or point that a line leads to." },
    { "offset", A_LIST_OF(2, 2, A_NUMBER(-OVERLAY_MAX_LENGTH, OVERLAY_MAX_LENGTH)),
      "A shift rightwards and downwards.", INTO(struct overlay_item, offset) },
    { "width", &length_type, "Its width; text wraps to it.", INTO(struct overlay_item, width) },
    { "height", &length_type, "Its height.", INTO(struct overlay_item, height) },
    { "padding", EITHER(&length_type, &point_type), "Room around its content.",
      INTO(struct overlay_item, padding) },
    { "gap", &length_type, "Room between its items, or its paragraphs.",
      INTO(struct overlay_item, gap) },
    { "radius", &length_type, "Of its backdrop's corners.", INTO(struct overlay_item, radius) },
    { "align",
      ONE_OF({ "left", ALIGN_LEFT }, { "center", ALIGN_CENTER }, { "right", ALIGN_RIGHT },
             SYNONYM("centre", ALIGN_CENTER)),
      "The side that its lines or items keep to.", INTO(struct overlay_item, align) },
    { "color", &type_color, "Of its text, shape or bar." },
    { "background", &type_color, "Of its backdrop." },
    { "background_opacity", &type_share, "Of its backdrop.",
      INTO(struct overlay_item, background_opacity) },
    { "opacity", &type_share, "Of all of it.", INTO(struct overlay_item, opacity) },
    { "visible", &type_bool, "Whether it shows.", INTO(struct overlay_item, visible) },
    { "font", &type_name, "The family of an installed font." },
    { "size", A_NUMBER(1, MAX_TEXT_SIZE), "Of its text.", INTO(struct overlay_item, size) },
    { "bold", &type_bool, "Whether its text is bold.", INTO(struct overlay_item, bold) },
    { "regions", A_LIST(A_MAP(region_keys)), "Parts of its picture to tint." },
    { .include = control_keys },
    { .include = action_keys },
    { 0 },
};

const struct type overlay_item_type = { TYPE_MAP, "overlay_item", .keys = item_keys };

static struct overlay_item *item_at(const struct exhibit_reader *reader, int32_t index)
{
    return &reader->exhibit->items.items[index];
}

int reader_copy_text(const struct exhibit_reader *reader, const struct value *value, char **copy)
{
    if (!value)
        return 0;
    return exhibit_text_read(reader->exhibit, reader->document, value, copy)
               ?: reader_check_text(reader, value);
}

int32_t reader_add_item(struct exhibit_reader *reader, const struct value *where,
                        enum item_kind kind, int32_t parent)
{
    const int32_t index = exhibit_add_item(reader->exhibit, kind, parent);
    if (index == -E2BIG)
        return document_fail(reader->document, where, "the overlay has more than %d items",
                             OVERLAY_MAX_ITEMS);
    if (index < 0)
        return error_no_memory(reader->document->error);
    item_at(reader, index)->position = position_of(where);
    return index;
}

int32_t reader_add_pin(struct exhibit_reader *reader, const struct value *value)
{
    const struct value *name = value->kind == VALUE_SCALAR ? value : value_get(value, "node");
    const struct value *position = value_get(value, "position");
    if (!name && !position)
        return document_fail(reader->document, value,
                             "expected a \"node\", a \"position\" or both");
    const int32_t node =
        name ? subject_read(reader->scene, SUBJECT_NODE, reader->document, name) : NONE;
    if (name && node < 0)
        return node;
    if (reader->exhibit->pins.count == OVERLAY_MAX_PINS)
        return document_fail(reader->document, value,
                             "there are more than %d hotspots, pins and leaders", OVERLAY_MAX_PINS);
    struct pin *pin = ARRAY_APPEND(&reader->exhibit->pins);
    if (!pin)
        return error_no_memory(reader->document->error);
    *pin = (struct pin){ node, value_vec3(position, (struct vec3){ 0 }), !position };
    return (int32_t)reader->exhibit->pins.count - 1;
}

static int add_point(const struct exhibit_reader *reader, const struct value *point,
                     struct overlay_item *item)
{
    if (!ARRAY_RESERVE(&item->points, item->points.count + 2))
        return error_no_memory(reader->document->error);
    for (int i = 0; i < 2; i++)
        item->points.items[item->points.count++] = (float)value_number(&point->items[i], 0);
    return 0;
}

/* The keys that items and regions have in common. */
static int read_shared_keys(struct exhibit_reader *reader, const struct value *map, int32_t index)
{
    const struct value *name = value_get(map, "name");
    if (name && exhibit_find_item(reader->exhibit, name->text) != NONE)
        return document_fail(reader->document, name, "another item is named \"%.64s\"", name->text);
    struct overlay_item *item = item_at(reader, index);
    reader_read_tint(value_get(map, "color"), &item->color);
    return reader_copy_text(reader, name, &item->name)
               ?: reader_note_action(reader, map, &item->action);
}

static int read_region(struct exhibit_reader *reader, const struct value *map, int32_t parent)
{
    const int32_t index = reader_add_item(reader, map, ITEM_REGION, parent);
    if (index < 0)
        return index;
    const struct value *point = value_get(map, "point");
    const struct image *picture = &item_at(reader, parent)->picture;
    struct overlay_item *region = item_at(reader, index);
    value_store(map, region_keys, region);
    const int result = add_point(reader, point, region);
    if (result < 0)
        return result;
    if (picture->pixels &&
        (region->points.items[0] >= picture->width || region->points.items[1] >= picture->height))
        return document_fail(reader->document, point,
                             "the point lies outside the picture, which is %u by %u pixels",
                             picture->width, picture->height);
    return read_shared_keys(reader, map, index);
}

static int read_picture(struct exhibit_reader *reader, const struct value *name,
                        const struct value *regions, int32_t index)
{
    struct document *document = reader->document;
    const char *path = document_resolve_path(document, name);
    if (!path || scene_add_file(reader->scene, path) < 0)
        return error_no_memory(document->error);
    struct image *picture = &item_at(reader, index)->picture;
    int result = image_load(picture, path, PICTURE_COLOR, reader->monitor, document->error);
    if (result == -ECANCELED)
        return document_blame(document, name, result);
    if (result < 0) {
        struct error warning;
        *picture = (struct image){ 0 };
        result =
            scene_warn(reader->scene, "%s",
                       document_describe(document, name, &warning, "%s", document->error->message));
        document->error->message[0] = '\0';
    }
    struct overlay_item *item = item_at(reader, index);
    const char *suffix = strrchr(path, '.');
    if (suffix && words_match(suffix, ".svg") && item->width == 0 && item->height == 0)
        item->width = item->height = DRAWING_SIDE;
    /* Each region is found by a pass over the picture, and counts as a copy of it. */
    reader->picture_pixels +=
        (uint64_t)picture->width * picture->height * (1 + value_count(regions));
    if (reader->picture_pixels > OVERLAY_MAX_PICTURE_PIXELS)
        return document_fail(document, name,
                             "the overlay's pictures and regions have more than %d pixels",
                             OVERLAY_MAX_PICTURE_PIXELS);
    for (uint32_t i = 0; i < value_count(regions) && result == 0; i++)
        result = read_region(reader, &regions->items[i], index);
    return result;
}

static int read_qr_code(const struct exhibit_reader *reader, const struct value *text,
                        struct overlay_item *item)
{
    if (item->width == 0 && item->height == 0)
        item->width = QR_CODE_WIDTH;
    return qr_code_draw(&item->picture, text->text) ? error_no_memory(reader->document->error) : 0;
}

static int read_content(struct exhibit_reader *reader, const struct value *map, int32_t index,
                        int depth)
{
    struct overlay_item *item = item_at(reader, index);
    const struct value *content = value_get(map, kind_keys[item->kind].name);
    const struct value *regions = value_get(map, "regions");
    if (item->kind == ITEM_PICTURE)
        return read_picture(reader, content, regions, index);
    if (regions)
        return document_fail(reader->document, regions, "only an \"image\" can have regions");
    if (item_has_text(item))
        return reader_copy_text(reader, content, &item->text);
    if (item->kind == ITEM_QR)
        return read_qr_code(reader, content, item);
    if (item_is_container(item))
        return reader_read_items(reader, content, index, depth + 1);
    int result = 0;
    for (uint32_t i = 0; i < value_count(content) && result == 0; i++)
        result = add_point(reader, &content->items[i], item);
    return result;
}

static int read_place(struct exhibit_reader *reader, const struct value *map,
                      struct overlay_item *item)
{
    const struct value *at = value_get(map, "at"), *pin = value_get(map, "pin");
    const struct value *leader = value_get(map, "leader");
    if (item->parent != NONE && (at || pin))
        return document_fail(reader->document, at ?: pin,
                             "only the outermost item can have \"at\" or \"pin\"");
    if (pin && (at || leader))
        return document_fail(reader->document, pin, "\"pin\" cannot go with \"at\" or \"leader\"");
    if (!pin && !leader)
        return 0;
    item->place = pin ? PLACE_PIN : item->place;
    item->pin = reader_add_pin(reader, pin ?: leader);
    return MIN(item->pin, 0);
}

static int find_kind(const struct exhibit_reader *reader, const struct value *map)
{
    int kind = NONE;
    for (int i = 0; kind_keys[i].name; i++) {
        const struct value *content = value_get(map, kind_keys[i].name);
        if (content && kind != NONE)
            return document_fail(reader->document, content,
                                 "an item cannot be both \"%s\" and \"%s\"; start each with a dash",
                                 kind_keys[kind].name, kind_keys[i].name);
        kind = content ? i : kind;
    }
    if (kind == NONE)
        return document_fail(reader->document, map,
                             "expected a title, caption, text, button, image, shape, bar, slider, "
                             "qr, panel, column or row");
    return kind;
}

static int read_item(struct exhibit_reader *reader, const struct value *map, int32_t parent,
                     int depth)
{
    const int kind = find_kind(reader, map);
    const int32_t index = kind < 0 ? kind : reader_add_item(reader, map, kind, parent);
    if (index < 0)
        return index;
    struct overlay_item *item = item_at(reader, index);
    const struct value *background = value_get(map, "background");
    const bool is_label =
        background || value_get(map, "background_opacity") ||
        (item_has_text(item) && (value_get(map, "pin") || value_get(map, "leader")));
    if (is_label)
        item_add_backdrop(item);
    value_store(map, item_keys, item);
    item->value = CLAMP(item->value, 0, 1);
    reader_read_tint(background, &item->background);
    return reader_copy_text(reader, value_get(map, "font"), &item->font)
               ?: read_place(reader, map, item)
               ?: read_shared_keys(reader, map, index)
               ?: reader_read_control(reader, map, index)
               ?: read_content(reader, map, index, depth);
}

int reader_read_items(struct exhibit_reader *reader, const struct value *list, int32_t parent,
                      int depth)
{
    if (depth > OVERLAY_MAX_DEPTH)
        return document_fail(reader->document, list, "the overlay is nested more than %d deep",
                             OVERLAY_MAX_DEPTH);
    int result = 0;
    for (uint32_t i = 0; i < value_count(list) && result == 0; i++)
        result = read_item(reader, &list->items[i], parent, depth);
    return result;
}
