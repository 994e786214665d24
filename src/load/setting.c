#include "load/setting.h"

#include <errno.h>
#include <stdio.h>

#include "load/exhibit_reader.h"
#include "load/scene_file.h"
#include "load/sections/sections.h"
#include "load/setting_values.h"
#include "scene/named_input.h"
#include "scene/tools/tools.h"
#include "scene/variants.h"

enum { MAX_KEY_BYTES = 512 };

static const struct {
    const char *noun, *section;
} subjects[] = {
    [SUBJECT_NODE] = { "node", "nodes." },
    [SUBJECT_MATERIAL] = { "material", "materials." },
    [SUBJECT_LIGHT] = { "light", "lights." },
    [SUBJECT_ITEM] = { "overlay item", "overlay." },
    [SUBJECT_HOTSPOT] = { "hotspot", "hotspots." },
    [SUBJECT_TOOL] = { "tool", "tools." },
    [SUBJECT_CAMERA] = { "camera" },
    [SUBJECT_CLIP] = { "clip" },
};

static const struct type scale_type = { OPTIONS(&type_number, &type_vec3) };

static const struct live_key {
    enum subject subject;
    const char *name;
    enum property property;
    const struct type *type;
    size_t item;    /* where a hotspot keeps the index of the item that has the property, or 0 */
    enum tool tool; /* the only one that has the property, if only one has */
} live_keys[] = {
    { SUBJECT_NODE, "translate", PROPERTY_NODE_TRANSLATE, &type_vec3 },
    { SUBJECT_NODE, "rotate", PROPERTY_NODE_ROTATE, &type_rotation },
    { SUBJECT_NODE, "scale", PROPERTY_NODE_SCALE, &scale_type },
    { SUBJECT_NODE, "visible", PROPERTY_NODE_VISIBLE, &type_bool },
    { SUBJECT_NODE, "color", PROPERTY_NODE_COLOR, &type_color },
    { SUBJECT_NODE, "emissive", PROPERTY_NODE_EMISSIVE, &type_color },
    { SUBJECT_NODE, "move", PROPERTY_NODE_MOVE, &type_vec3 },
    { SUBJECT_NODE, "turn", PROPERTY_NODE_TURN, &live_turn_type },
    { SUBJECT_NODE, "spin", PROPERTY_NODE_SPIN, &live_spin_type },
    { SUBJECT_NODE, "blink", PROPERTY_NODE_BLINK, &live_blink_type },
    { SUBJECT_NODE, "variant", PROPERTY_NODE_VARIANT, &type_name },
    { SUBJECT_MATERIAL, "color", PROPERTY_MATERIAL_COLOR, &type_color },
    { SUBJECT_MATERIAL, "emissive", PROPERTY_MATERIAL_EMISSIVE, &type_color },
    { SUBJECT_LIGHT, "color", PROPERTY_LIGHT_COLOR, &type_color },
    { SUBJECT_LIGHT, "intensity", PROPERTY_LIGHT_INTENSITY, &type_not_negative },
    { SUBJECT_ITEM, "text", PROPERTY_ITEM_TEXT, &overlay_text_type },
    { SUBJECT_ITEM, "title", PROPERTY_ITEM_TEXT, &overlay_text_type },
    { SUBJECT_ITEM, "caption", PROPERTY_ITEM_TEXT, &overlay_text_type },
    { SUBJECT_ITEM, "button", PROPERTY_ITEM_TEXT, &overlay_text_type },
    { SUBJECT_ITEM, "visible", PROPERTY_ITEM_VISIBLE, &type_bool },
    { SUBJECT_ITEM, "opacity", PROPERTY_ITEM_OPACITY, &type_share },
    { SUBJECT_ITEM, "color", PROPERTY_ITEM_COLOR, &type_color },
    { SUBJECT_ITEM, "background", PROPERTY_ITEM_BACKGROUND, &type_color },
    { SUBJECT_ITEM, "bar", PROPERTY_ITEM_VALUE, &type_number },
    { SUBJECT_ITEM, "slider", PROPERTY_ITEM_VALUE, &type_number },
    { SUBJECT_ITEM, "selected", PROPERTY_ITEM_SELECTED, &type_bool },
    { SUBJECT_ITEM, "blink", PROPERTY_ITEM_BLINK, &live_blink_type },
    /* After the item's, which scripts that know only that one mean by a name that both have. */
    { SUBJECT_NODE, "opacity", PROPERTY_NODE_OPACITY, &type_share },
    { SUBJECT_HOTSPOT, "visible", PROPERTY_HOTSPOT_VISIBLE, &type_bool },
    { SUBJECT_HOTSPOT, "color", PROPERTY_ITEM_COLOR, &type_color,
      offsetof(struct hotspot, marker) },
    { SUBJECT_HOTSPOT, "label", PROPERTY_ITEM_TEXT, &overlay_text_type,
      offsetof(struct hotspot, label) },
    { SUBJECT_HOTSPOT, "title", PROPERTY_ITEM_TEXT, &overlay_text_type,
      offsetof(struct hotspot, title) },
    { SUBJECT_HOTSPOT, "text", PROPERTY_ITEM_TEXT, &overlay_text_type,
      offsetof(struct hotspot, text) },
    { SUBJECT_TOOL, "amount", PROPERTY_TOOL_AMOUNT, &type_share },
    { SUBJECT_TOOL, "normal", PROPERTY_SECTION_NORMAL, &type_vec3, .tool = TOOL_SECTION },
    { SUBJECT_TOOL, "position", PROPERTY_TORCH_POSITION, &torch_position_type, .tool = TOOL_TORCH },
    { SUBJECT_TOOL, "from", PROPERTY_MEASURE_FROM, &type_vec3, .tool = TOOL_MEASURE },
    { SUBJECT_TOOL, "to", PROPERTY_MEASURE_TO, &type_vec3, .tool = TOOL_MEASURE },
};

/* The names of one subject, in an array of structs that each begin with one. */
struct names {
    const char *items;
    size_t count, stride;
};

#define NAMES_IN(array) \
    ((struct names){ (const char *)(array).items, (array).count, sizeof *(array).items })

_Static_assert(offsetof(struct node, name) + offsetof(struct material, name) +
                       offsetof(struct light, name) + offsetof(struct overlay_item, name) +
                       offsetof(struct hotspot, name) + offsetof(struct camera, name) +
                       offsetof(struct clip, name) + offsetof(struct named_input, name) ==
                   0,
               "each subject begins with its name");

static struct names names_of(const struct scene *scene, enum subject subject)
{
    static const struct exhibit empty;
    const struct exhibit *exhibit = scene->exhibit ?: &empty;
    const struct names tools = { scene->tools ? (const char *)scene->tools->names : NULL,
                                 scene->tools ? TOOL_COUNT : 0, sizeof(char *) };
    const struct names all[] = {
        NAMES_IN(scene->nodes),   NAMES_IN(scene->materials),  NAMES_IN(scene->lights),
        NAMES_IN(exhibit->items), NAMES_IN(exhibit->hotspots), tools,
        NAMES_IN(scene->cameras), NAMES_IN(scene->clips),
    };
    return all[subject];
}

static const char *name_at(const void *data, size_t index)
{
    const struct names *names = data;
    const char *name;
    memcpy(&name, names->items + index * names->stride, sizeof name);
    return name;
}

static bool is_number(const char *text)
{
    return *text && text[strspn(text, "0123456789")] == '\0';
}

static int32_t subject_find(const struct scene *scene, enum subject subject, const char *name)
{
    if (subject == SUBJECT_NODE)
        return scene_find_node(scene, name);
    const struct names names = names_of(scene, subject);
    for (size_t i = 0; i < names.count; i++)
        if (name_at(&names, i) && strcmp(name_at(&names, i), name) == 0)
            return (int32_t)i;
    const size_t number = is_number(name) ? strtoul(name, NULL, 10) : SIZE_MAX;
    return subject == SUBJECT_CLIP && number < names.count ? (int32_t)number : NONE;
}

int32_t subject_read(const struct scene *scene, enum subject subject,
                     const struct document *document, const struct value *name)
{
    const int32_t index = subject_find(scene, subject, name->text);
    const struct names names = names_of(scene, subject);
    return index != NONE ? index
                         : document_fail_unknown(document, name, subjects[subject].noun, name_at,
                                                 &names, names.count);
}

static struct value scalar(const char *text)
{
    return (struct value){ VALUE_SCALAR, .line = 1, .text = text };
}

int32_t subject_parse(const struct scene *scene, enum subject subject, const char *name,
                      struct error *error)
{
    const struct value value = scalar(name);
    return subject_read(scene, subject, &(struct document){ .error = error }, &value);
}

/* A key, taken apart. Names may hold dots, as Blender's do. */
struct address {
    int section; /* a subject, or NONE */
    char name[MAX_KEY_BYTES];
    const char *property;
};

static struct address address_of(const char *key)
{
    struct address address = { .section = NONE };
    const char *dot = strrchr(key, '.');
    address.property = dot ? dot + 1 : "";
    for (int i = 0; subjects[i].section && address.section == NONE; i++) {
        const size_t length = strlen(subjects[i].section);
        if (strncmp(key, subjects[i].section, length) == 0 && key + length <= dot) {
            address.section = i;
            key += length;
        }
    }
    snprintf(address.name, sizeof address.name, "%.*s", dot ? (int)(dot - key) : 0, key);
    return address;
}

static bool may_mean(const struct address *address, const struct live_key *key)
{
    return (address->section == NONE || address->section == (int)key->subject) &&
           words_match(key->name, address->property);
}

static const struct live_key *resolve(const struct scene *scene, const struct address *address,
                                      int32_t *target)
{
    for (const struct live_key *key = live_keys; key < live_keys + COUNT_OF(live_keys); key++) {
        *target = may_mean(address, key) ? subject_find(scene, key->subject, address->name) : NONE;
        if (*target != NONE || (key->property == PROPERTY_NODE_VARIANT && may_mean(address, key) &&
                                !strcmp(address->name, "all")))
            return key;
    }
    return NULL;
}

/* The first row that fits the property, whatever the name. */
static const struct live_key *guess(const struct address *address)
{
    for (const struct live_key *key = live_keys; key < live_keys + COUNT_OF(live_keys); key++)
        if (may_mean(address, key))
            return key;
    return NULL;
}

static const char *property_name_at(const void *subject, size_t index)
{
    return live_keys[index].subject == *(const enum subject *)subject ? live_keys[index].name
                                                                      : NULL;
}

static int fail_unknown(const struct scene *scene, const struct document *document,
                        const struct value *key, const struct address *address)
{
    struct value word = *key;
    for (enum subject subject = 0; subjects[subject].section; subject++) {
        word.text = address->property;
        if ((address->section == NONE || address->section == (int)subject) &&
            subject_find(scene, subject, address->name) != NONE)
            return document_fail_unknown(document, &word, "property", property_name_at, &subject,
                                         COUNT_OF(live_keys));
    }
    word.text = address->name;
    if (guess(address))
        return subject_read(scene, guess(address)->subject, document, &word);
    if (scene->exhibit && scene->exhibit->inputs.count > 0 && !*address->property)
        return document_fail_unknown(document, key, "input", name_at,
                                     &NAMES_IN(scene->exhibit->inputs),
                                     scene->exhibit->inputs.count);
    return document_fail(document, key, "unknown key \"%.64s\"; expected NAME.property", key->text);
}

static int check_target(const struct scene *scene, const struct document *document,
                        const struct value *where, const struct live_key *key, int32_t *target)
{
    if (key->item)
        memcpy(target, (const char *)&scene->exhibit->hotspots.items[*target] + key->item,
               sizeof *target);
    const bool needs_text = key->property == PROPERTY_ITEM_TEXT;
    const bool needs_bar = key->property == PROPERTY_ITEM_VALUE;
    const enum item_kind gauge = strcmp(key->name, "bar") ? ITEM_SLIDER : ITEM_BAR;
    if (*target == NONE || (key->tool && (int32_t)key->tool != *target) ||
        (needs_text && !item_has_text(&scene->exhibit->items.items[*target])) ||
        (needs_bar && scene->exhibit->items.items[*target].kind != gauge))
        return document_fail(document, where, "this %s has no %s", subjects[key->subject].noun,
                             key->name);
    return 0;
}

static int read_value(struct setting *setting, const struct scene *scene,
                      const struct document *document, const struct pair *pair,
                      const struct live_key *key)
{
    setting->property = key->property;
    if (key->property == PROPERTY_NODE_VARIANT)
        return document_check(document, &pair->value, key->type)
                   ?: setting_take_variant(setting, scene, document, &pair->value);
    const int result = check_target(scene, document, &pair->key, key, &setting->target)
                           ?: document_check(document, &pair->value, key->type);
    if (result < 0)
        return result;
    return key->property == PROPERTY_ITEM_TEXT
               ? exhibit_text_read(scene->exhibit, document, &pair->value, &setting->text)
               : setting_take_numbers(setting, document, &pair->value, key->type);
}

/* False if the key names none. */
static bool aim_at_input(struct setting *setting, const struct scene *scene, const char *key)
{
    static const char section[] = "inputs.";
    int32_t input = named_input_find(scene->exhibit, key);
    if (input == NONE && strncmp(key, section, strlen(section)) == 0)
        input = named_input_find(scene->exhibit, key + strlen(section));
    *setting = input == NONE ? (struct setting){ 0 } : (struct setting){ PROPERTY_INPUT, input };
    return input != NONE;
}

int setting_read_reset(struct setting *setting, const struct scene *scene,
                       const struct document *document, const struct value *key)
{
    const bool is_input = aim_at_input(setting, scene, key->text);
    setting->restores = true;
    if (is_input)
        return 0;
    const struct address address = address_of(key->text);
    const struct live_key *live = resolve(scene, &address, &setting->target);
    if (!live)
        return fail_unknown(scene, document, key, &address);
    setting->property = live->property;
    return setting->target == NONE ? 0 : check_target(scene, document, key, live, &setting->target);
}

int setting_parse_reset(struct setting *setting, const struct scene *scene, const char *key,
                        struct error *error)
{
    const struct value value = scalar(key);
    return setting_read_reset(setting, scene, &(struct document){ .error = error }, &value);
}

int setting_read(struct setting *setting, const struct scene *scene,
                 const struct document *document, const struct pair *pair)
{
    if (aim_at_input(setting, scene, pair->key.text))
        return setting_take_reading(setting, scene->exhibit, document, &pair->value);
    const struct address address = address_of(pair->key.text);
    const struct live_key *key = resolve(scene, &address, &setting->target);
    return key ? read_value(setting, scene, document, pair, key)
               : fail_unknown(scene, document, &pair->key, &address);
}

/* A live property of a name that is not there is a slip, and not worth a reload. A tool
 * is added by one. */
static bool may_be_scene_key(const char *key, const struct address *address)
{
    char first[MAX_KEY_BYTES];
    snprintf(first, sizeof first, "%.*s", (int)strcspn(key, ".["), key);
    const bool is_slip = address->section != NONE && address->section != SUBJECT_TOOL &&
                         guess(address) && !is_number(address->name) && !strchr(address->name, '.');
    return !is_slip && keys_find(scene_file_type.keys, first);
}

/* These are keys of a scene file too, which no value takes out of it. */
static bool removes_key(const struct address *address, const struct live_key *key,
                        const char *value)
{
    return !*value && address->section != NONE &&
           (key->property == PROPERTY_NODE_SPIN || key->property == PROPERTY_NODE_VARIANT);
}

/* A variant that was left out of the load needs another. */
static bool lacks_variants(const struct scene *scene, const struct address *address,
                           const struct setting *setting, const struct live_key *key)
{
    return key->property == PROPERTY_NODE_VARIANT && address->section != NONE &&
           !variants_exist(scene, setting->target);
}

static int parse_value(struct setting *setting, const struct scene *scene, struct pair pair,
                       const struct live_key *key, struct error *error)
{
    struct document document;
    document_init(&document, NULL, error);
    /* Text is taken as it comes, whatever a machine puts in it. */
    const char *text = pair.value.text;
    int result = 0;
    if (key->property != PROPERTY_ITEM_TEXT && *text && strchr("[{\"'", *text))
        result = document_parse_part(&document, text, &pair.key, &pair.value);
    result = result ?: read_value(setting, scene, &document, &pair, key);
    document_finish(&document);
    return result;
}

int setting_parse(struct setting *setting, const struct scene *scene, const char *key,
                  const char *value, struct error *error)
{
    const struct document nowhere = { .error = error };
    const struct pair pair = { scalar(key), scalar(value) };
    int result;
    if (aim_at_input(setting, scene, key)) {
        result = setting_take_reading(setting, scene->exhibit, &nowhere, &pair.value);
    } else {
        const struct address address = address_of(key);
        const struct live_key *live = resolve(scene, &address, &setting->target);
        if (!live)
            return may_be_scene_key(key, &address)
                       ? SETTING_NEEDS_RELOAD
                       : fail_unknown(scene, &nowhere, &pair.key, &address);
        if (removes_key(&address, live, value) || lacks_variants(scene, &address, setting, live))
            return SETTING_NEEDS_RELOAD;
        result = parse_value(setting, scene, pair, live, error);
    }
    return result < 0 ? error_prefix(error, result, "%.64s", key) : 0;
}
