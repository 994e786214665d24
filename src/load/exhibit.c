#include "load/exhibit_reader.h"
#include "load/setting.h"

enum { TOUR_STOP_SECONDS = 8, WARNING_SECONDS = 10, LONGEST_SECONDS = 366 * 24 * 3600 };

static const struct type seconds_type = { TYPE_NUMBER, .high = LONGEST_SECONDS };

static const struct key hotspot_keys[] = {
    { "name", &type_name, "For tours, `set` and events." },
    { .include = pin_keys },
    { "label", &overlay_text_type, "A few words that float above its marker." },
    { "title", &overlay_text_type, "The heading of the card that a tap opens." },
    { "text", &overlay_text_type, "The text of that card." },
    { "card", A_LIST(&overlay_item_type), "Further overlay items on that card." },
    { "at", &place_type, "Where on the screen the card goes." },
    { "marker", &type_bool, "Whether a dot marks it." },
    { "color", &type_color, "Of its marker." },
    { "highlight", &type_bool, "Whether its node glows while it is open.",
      INTO(struct hotspot, highlights) },
    { "visible", &type_bool, "Whether it shows and answers.", INTO(struct hotspot, visible) },
    { .include = action_keys },
    { 0 },
};

static const struct key theme_keys[] = {
    { "font", &type_name, "The family of an installed font." },
    { "text", &type_color, "Of text." },
    { "panel", &type_color, "Of panels, cards and buttons." },
    { "accent", &type_color, "Of markers, leader lines, bars, shapes and highlights.",
      INTO(struct theme, accent) },
    { 0 },
};

static const struct key stop_keys[] = {
    { "view", &type_name, "A camera to fly to." },
    { "hotspot", &type_name, "A hotspot to open." },
    { "duration", A_NUMBER(0.1, LONGEST_SECONDS), "Seconds until the next stop." },
    { 0 },
};

static const struct type hours_text_type = {
    TYPE_TEXT,
    .expected = "hours such as Mon-Fri 9:00-17:00",
    1,
    4096,
};
static const struct type hours_type = {
    OPTIONS(&hours_text_type, A_LIST_OF(1, HOURS_MAX_RULES, &hours_text_type)),
    .name = "hours",
};

static const struct key entry_keys[] = {
    { "file", &type_file, "A scene, a model or a folder.", .required = true },
    { "duration", &seconds_type, "Seconds on screen; 0 waits for a visitor." },
    { "hours", &hours_type, "The weekdays, times and dates on which it is shown." },
    { 0 },
};

static const struct key warning_keys[] = {
    { "seconds", A_NUMBER(1, 600), "How long before the reset it shows." },
    { "text", &overlay_text_type, "What it says." },
    { 0 },
};

static const struct type language_type = { TYPE_TEXT, NULL, "a short name such as en or pt-BR", 1,
                                           LANGUAGE_MAX_BYTES };

const struct key exhibit_keys[] = {
    { "overlay", A_LIST(&overlay_item_type), "Text, pictures, panels and buttons over the scene." },
    { "inputs", &inputs_type, "Readings that a script sends by name, and what each drives." },
    { "theme", A_MAP(theme_keys), "The font and colours of the overlay." },
    { "hotspots", A_LIST(A_MAP(hotspot_keys)), "Places in the scene that answer a tap." },
    { "highlight", &type_bool, "Whether any part glows when it is tapped.",
      INTO(struct exhibit, highlights) },
    { "idle", &seconds_type, "Seconds without a visitor until the camera goes home; 0: never.",
      INTO(struct exhibit, idle_seconds) },
    { "idle_warning", EITHER(A_NUMBER(1, 600), A_MAP(warning_keys)),
      "Asks whether the visitor is still there, this many seconds before the reset." },
    { "languages", A_LIST_OF(1, EXHIBIT_MAX_LANGUAGES, &language_type),
      "Those that text may be given in. Each visit begins in the first." },
    { "keypad", &type_bool, "Whether the arrow keys and Enter work the controls and hotspots.",
      INTO(struct exhibit, keypad) },
    { "tools", &tools_type, "A section plane, an exploded view, a ruler and a torch." },
    { "tour", A_LIST(EITHER(&type_name, A_MAP(stop_keys))),
      "Views to visit while nobody is there." },
    { "playlist", A_LIST_OF(1, PLAYLIST_MAX_ENTRIES, EITHER(&type_file, A_MAP(entry_keys))),
      "Files to show in turn. A file with this key is only that list." },
    { "duration", &seconds_type, "Seconds on screen for each file of the playlist." },
    { "hours", &hours_type, "The weekdays, times and dates on which the playlist is shown." },
    { "fade", A_NUMBER(0, 60), "Seconds that the change from one file to the next takes.",
      INTO(struct exhibit, playlist.fade_seconds) },
    { 0 },
};

/* Adds one of a hotspot's items if its text is given, or if it needs none. */
static int add_part(struct exhibit_reader *reader, const struct value *where, enum item_kind kind,
                    int32_t parent, int32_t *index)
{
    if (!where)
        return 0;
    *index = reader_add_item(reader, where, kind, parent);
    if (*index < 0)
        return *index;
    const int32_t last = (int32_t)reader->exhibit->hotspots.count - 1;
    struct overlay_item *item = &reader->exhibit->items.items[*index];
    if (parent == NONE) {
        item->hotspot = last;
        item->pin = reader->exhibit->hotspots.items[last].pin;
        item->place = PLACE_PIN;
    }
    return item_has_text(item) ? reader_copy_text(reader, where, &item->text) : 0;
}

static int add_marker(struct exhibit_reader *reader, const struct value *map,
                      struct hotspot *hotspot)
{
    const bool marked = value_bool(value_get(map, "marker"), true);
    const int result =
        add_part(reader, marked ? map : NULL, ITEM_MARKER, NONE, &hotspot->marker)
            ?: add_part(reader, value_get(map, "label"), ITEM_TEXT, NONE, &hotspot->label);
    if (result < 0)
        return result;
    struct overlay_item *items = reader->exhibit->items.items;
    if (marked)
        reader_read_tint(value_get(map, "color"), &items[hotspot->marker].color);
    if (hotspot->label != NONE) {
        struct overlay_item *label = &items[hotspot->label];
        item_add_backdrop(label);
        label->size = 22;
        label->offset[1] = marked ? -0.6F * items[hotspot->marker].height : 0;
    }
    return 0;
}

static int add_card(struct exhibit_reader *reader, const struct value *map, struct hotspot *hotspot)
{
    const struct value *title = value_get(map, "title"), *text = value_get(map, "text");
    const struct value *more = value_get(map, "card"), *at = value_get(map, "at");
    const int result = add_part(reader, title ?: text ?: more, ITEM_PANEL, NONE, &hotspot->card);
    if (result < 0 || hotspot->card == NONE)
        return result;
    struct overlay_item *card = &reader->exhibit->items.items[hotspot->card];
    card->place = at ? value_choice(at, &place_type)->number : PLACE_ASIDE;
    card->visible = false;
    return add_part(reader, title, ITEM_TITLE, hotspot->card, &hotspot->title)
               ?: add_part(reader, text, ITEM_TEXT, hotspot->card, &hotspot->text)
               ?: reader_read_items(reader, more, hotspot->card, 1);
}

static int read_hotspot(struct exhibit_reader *reader, const struct value *map)
{
    const struct value *name = value_get(map, "name");
    if (name && exhibit_find_hotspot(reader->exhibit, name->text) != NONE)
        return document_fail(reader->document, name, "another hotspot is named \"%.64s\"",
                             name->text);
    const int32_t pin = reader_add_pin(reader, map);
    if (pin < 0)
        return pin;
    struct hotspot *hotspot = ARRAY_APPEND(&reader->exhibit->hotspots);
    if (!hotspot)
        return error_no_memory(reader->document->error);
    *hotspot = (struct hotspot){ NULL, true, pin, NONE, NONE, NONE, NONE, NONE, NONE, false };
    value_store(map, hotspot_keys, hotspot);
    if (hotspot->highlights && !value_get(map, "node"))
        return document_fail(reader->document, map, "\"highlight\" needs a \"node\"");
    return reader_copy_text(reader, name, &hotspot->name)
               ?: reader_note_action(reader, map, &hotspot->action)
               ?: add_marker(reader, map, hotspot) ?: add_card(reader, map, hotspot);
}

static int read_stop(struct exhibit_reader *reader, const struct value *value)
{
    const struct value *view = value->kind == VALUE_SCALAR ? value : value_get(value, "view");
    const struct value *hotspot = value_get(value, "hotspot");
    if (!view == !hotspot)
        return document_fail(reader->document, value,
                             "a stop needs either \"view\" or \"hotspot\"");
    const int32_t index = subject_read(reader->scene, view ? SUBJECT_CAMERA : SUBJECT_HOTSPOT,
                                       reader->document, view ?: hotspot);
    if (index < 0)
        return index;
    struct tour_stop *stop = ARRAY_APPEND(&reader->exhibit->tour);
    if (!stop)
        return error_no_memory(reader->document->error);
    *stop = (struct tour_stop){ view ? index : NONE, view ? NONE : index,
                                value_number(value_get(value, "duration"), TOUR_STOP_SECONDS) };
    return 0;
}

/* Makes them the playlist's last, if they are given. */
static int read_hours(struct exhibit_reader *reader, const struct value *value, size_t outer)
{
    const struct document *document = reader->document;
    if (!value)
        return 0;
    struct playlist_hours *added = ARRAY_APPEND(&reader->exhibit->playlist.hours);
    if (!added)
        return error_no_memory(document->error);
    added->outer = outer;
    for (uint32_t i = 0; i < MAX(value->count, 1); i++) {
        const struct value *text = value->kind == VALUE_LIST ? &value->items[i] : value;
        const int result = hours_parse(&added->hours, text->text, document->error);
        if (result < 0)
            return document_blame(document, text, error_prefix(document->error, result, "hours"));
    }
    return 0;
}

static int read_entry(struct exhibit_reader *reader, const struct value *value)
{
    const struct value *duration =
        value_get(value, "duration") ?: value_get(&reader->document->root, "duration");
    struct playlist *playlist = &reader->exhibit->playlist;
    const struct value *hours = value_get(value, "hours");
    const size_t outer = value_get(&reader->document->root, "hours") != NULL;
    const int result = read_hours(reader, hours, outer);
    if (result < 0)
        return result;
    const char *path = document_resolve_path(reader->document, value_get(value, "file") ?: value);
    if (!path || playlist_add(playlist, path, value_number(duration, -1),
                              hours ? playlist->hours.count : outer) < 0)
        return error_no_memory(reader->document->error);
    return 0;
}

static int read_language(struct exhibit_reader *reader, const struct value *name)
{
    if (exhibit_find_language(reader->exhibit, name->text) != NONE)
        return document_fail(reader->document, name, "\"%s\" is listed twice", name->text);
    char **language = ARRAY_APPEND(&reader->exhibit->languages);
    if (!language)
        return error_no_memory(reader->document->error);
    return reader_copy_text(reader, name, language);
}

static int read_idle_warning(struct exhibit_reader *reader, const struct value *value)
{
    static const struct value question = {
        VALUE_SCALAR, .text = "Are you still there?\nTouch the screen or press a key to go on."
    };
    if (!value)
        return 0;
    const int32_t panel = reader_add_item(reader, value, ITEM_PANEL, NONE);
    const int32_t text = panel < 0 ? panel : reader_add_item(reader, value, ITEM_TEXT, panel);
    const int32_t bar = text < 0 ? text : reader_add_item(reader, value, ITEM_BAR, panel);
    if (bar < 0)
        return bar;
    const double seconds = value_number(value_get(value, "seconds") ?: value, WARNING_SECONDS);
    reader->exhibit->idle_warning = (struct idle_warning){ seconds, panel, bar };
    struct overlay_item *items = reader->exhibit->items.items;
    items[panel].place = PLACE_OVER_ALL;
    items[panel].visible = false;
    items[panel].width = 800;
    items[panel].gap = 28;
    items[panel].align = ALIGN_CENTER;
    items[panel].background_opacity = 0.97F;
    items[text].size = 32;
    return reader_copy_text(reader, value_get(value, "text") ?: &question, &items[text].text);
}

static int read_each(struct exhibit_reader *reader, const char *key,
                     int (*read_one)(struct exhibit_reader *reader, const struct value *value))
{
    const struct value *list = value_get(&reader->document->root, key);
    int result = 0;
    for (uint32_t i = 0; i < value_count(list) && result == 0; i++)
        result = read_one(reader, &list->items[i]);
    return result;
}

static int read_theme(const struct exhibit_reader *reader, const struct value *map)
{
    struct theme *theme = &reader->exhibit->theme;
    value_store(map, theme_keys, theme);
    theme->font_position = position_of(value_get(map, "font"));
    reader_read_tint(value_get(map, "text"), &theme->text);
    reader_read_tint(value_get(map, "panel"), &theme->panel);
    return reader_copy_text(reader, value_get(map, "font"), &theme->font);
}

/* Keys that would do nothing are mistakes. */
static int check_playlist_keys(const struct document *document)
{
    const bool is_playlist = value_get(&document->root, "playlist");
    for (uint32_t i = 0; i < value_count(&document->root); i++) {
        const struct value *key = &document->root.pairs[i].key;
        const bool for_playlist = words_match(key->text, "playlist") ||
                                  words_match(key->text, "duration") ||
                                  words_match(key->text, "fade") || words_match(key->text, "hours");
        if (for_playlist != is_playlist && !words_match(key->text, "version"))
            return document_fail(document, key, "\"%.64s\" %s \"playlist\"", key->text,
                                 is_playlist ? "cannot go with" : "needs a");
    }
    return 0;
}

int exhibit_read(struct scene *scene, struct document *document, const struct load_monitor *monitor)
{
    const struct value *root = &document->root;
    const struct key *key = exhibit_keys;
    while (key->name && !value_get(root, key->name))
        key++;
    if (!key->name)
        return 0;
    scene->exhibit = exhibit_create();
    if (!scene->exhibit || (document->path && !(scene->exhibit->path = strdup(document->path))))
        return error_no_memory(document->error);

    struct exhibit_reader reader = { scene, scene->exhibit, document, monitor };
    value_store(root, exhibit_keys, scene->exhibit);
    const int result = check_playlist_keys(document)
                           ?: read_hours(&reader, value_get(root, "hours"), 0) ?: read_each(&reader, "playlist", read_entry)
                           ?: read_each(&reader, "languages", read_language)
                           ?: read_theme(&reader, value_get(root, "theme"))
                           ?: reader_read_tools(&reader, value_get(root, "tools"))
                           ?: reader_read_items(&reader, value_get(root, "overlay"), NONE, 0)
                           ?: read_each(&reader, "hotspots", read_hotspot)
                           ?: read_idle_warning(&reader, value_get(root, "idle_warning"))
                           ?: reader_read_inputs(&reader, value_get(root, "inputs"))
                           ?: read_each(&reader, "tour", read_stop) ?: reader_read_actions(&reader)
                           ?: reader_read_sliders(&reader) ?: reader_finish_tools(&reader);
    ARRAY_FINISH(&reader.sliders);
    lookup_finish(&reader.groups);
    ARRAY_FINISH(&reader.taps);
    return result;
}
