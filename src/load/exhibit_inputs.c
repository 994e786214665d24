/* `inputs`, which become the rules of scene/named_input.h. */
#include <errno.h>

#include "base/template.h"
#include "load/exhibit_reader.h"
#include "load/setting.h"
#include "load/setting_values.h"
#include "scene/named_input.h"

#define STALE_OPACITY 0.45

enum { STALE_SECONDS = 60, LONGEST_SECONDS = 366 * 24 * 3600, MAX_FIELDS = 64, MAX_WORDS = 16 };

static const struct type stale_seconds_type = { TYPE_NUMBER, .high = LONGEST_SECONDS };

static const struct key state_keys[] = {
    { "above", &type_number, "It holds for readings greater than this." },
    { "below", &type_number, "It holds for readings less than this." },
    { "is", EITHER(&reading_type, A_LIST_OF(1, MAX_WORDS, &reading_type)),
      "It holds for this reading, or for any of these." },
    { "set", &settings_type, "The live values while it holds." },
    { 0 },
};

static const struct key stale_keys[] = {
    { "after", &stale_seconds_type, "Seconds of silence; 0: never." },
    { "set", &settings_type, "The live values while it is stale." },
    { 0 },
};

static const struct key input_keys[] = {
    { "value", &reading_type, "The reading to start with." },
    { "topic", &type_text, "The MQTT topic on which its readings come, in a fleet." },
    { "field", &type_text, "Where the reading is in that topic's JSON, as in motor.speeds.0." },
    { "range", &type_vec2, "The readings at which `from` and `to` hold.",
      INTO(struct named_input, range) },
    { "from", &settings_type, "Live values at the start of the range." },
    { "to", &settings_type, "The same values at its end." },
    { "set", &settings_type, "Live values for any reading. In text, {0.0} or {} stands for it." },
    { "states", A_LIST_OF(0, INPUT_MAX_STATES, A_MAP(state_keys)),
      "Thresholds and words. The first that fits the reading holds." },
    { "hysteresis", &type_not_negative, "How far a reading must leave a state to end it.",
      INTO(struct named_input, hysteresis) },
    { "ease", A_NUMBER(0, 3600), "Seconds that its values take to follow.",
      INTO(struct named_input, ease) },
    { "stale", EITHER(&stale_seconds_type, A_MAP(stale_keys)),
      "Seconds of silence until it shows as stale; 0: never." },
    { 0 },
};

const struct type inputs_type = { TYPE_NAMED, .item = A_MAP(input_keys),
                                  .high = EXHIBIT_MAX_INPUTS };

struct input_reader {
    const struct exhibit_reader *reader;
    struct named_input *input;
    const struct value *map;
};

/* NULL, with the error set, on failure. */
static struct input_rule *add_rule(const struct input_reader *own, int32_t when)
{
    struct exhibit *exhibit = own->reader->exhibit;
    if (exhibit->input_rules.count == EXHIBIT_MAX_INPUT_RULES) {
        document_fail(own->reader->document, own->map, "inputs can drive at most %d values",
                      EXHIBIT_MAX_INPUT_RULES);
        return NULL;
    }
    struct input_rule *rule = ARRAY_APPEND(&exhibit->input_rules);
    if (rule)
        *rule = (struct input_rule){ (int32_t)(own->input - exhibit->inputs.items), when };
    else
        error_no_memory(own->reader->document->error);
    return rule;
}

static int check_setting(const struct input_reader *own, const struct pair *pair,
                         const struct setting *setting, struct input_rule *rule)
{
    const struct document *document = own->reader->document;
    if (setting->property == PROPERTY_INPUT)
        return document_fail(document, &pair->key, "one input cannot set another");
    if (setting->property != PROPERTY_ITEM_TEXT)
        return 0;
    const struct template_fields fields = template_count_fields(setting->text);
    if (fields.all > MAX_FIELDS)
        return document_fail(document, &pair->value, "a text can show a reading at most %d times",
                             MAX_FIELDS);
    rule->has_fields |= fields.all > 0;
    own->input->is_numeric |= fields.numeric > 0;
    return reader_check_text(own->reader, &pair->value);
}

static int read_rules(const struct input_reader *own, const struct value *map, int32_t when)
{
    const struct value *set = value_get(map, "set");
    int result = 0;
    for (uint32_t i = 0; i < value_count(set) && result == 0; i++) {
        struct input_rule *rule = add_rule(own, when);
        if (!rule)
            return -EINVAL;
        result =
            setting_read(&rule->drive.to, own->reader->scene, own->reader->document, &set->pairs[i])
                ?: check_setting(own, &set->pairs[i], &rule->drive.to, rule);
    }
    return result;
}

static int read_ramps(const struct input_reader *own)
{
    const struct value *from = value_get(own->map, "from"), *range = value_get(own->map, "range");
    own->input->is_numeric |= from || range;
    if (own->input->range[0] == own->input->range[1])
        return document_fail(own->reader->document, range, "the ends of a range must differ");
    int result = reader_check_ends(own->reader, own->map);
    for (uint32_t i = 0; i < value_count(from) && result == 0; i++) {
        struct input_rule *rule = add_rule(own, RULE_ALWAYS);
        if (!rule)
            return -EINVAL;
        rule->is_ramp = true;
        result = reader_read_drive(own->reader, own->map, i, &rule->drive)
                     ?: check_setting(own, &from->pairs[i], &rule->drive.from, rule)
                     ?: check_setting(own, &from->pairs[i], &rule->drive.to, rule);
    }
    return result;
}

static int add_condition(const struct input_reader *own, struct input_condition condition,
                         const struct value *word)
{
    struct input_condition *added = ARRAY_APPEND(&own->input->conditions);
    if (!added || (word && !(condition.word = strdup(word->text))))
        return error_no_memory(own->reader->document->error);
    condition.number = word ? reading_to_number(word->text) : NAN;
    *added = condition;
    return 0;
}

static int read_state(const struct input_reader *own, const struct value *map, int32_t state)
{
    const struct value *above = value_get(map, "above"), *below = value_get(map, "below");
    const struct value *is = value_get(map, "is");
    const struct input_condition condition = { state, value_number(above, -INFINITY),
                                               value_number(below, INFINITY) };
    if (!is == !(above || below))
        return document_fail(own->reader->document, map,
                             "a state needs either \"is\", or \"above\" or \"below\"");
    if (condition.above >= condition.below)
        return document_fail(own->reader->document, map,
                             "no reading is both above %g and below %g; make them two states",
                             condition.above, condition.below);
    own->input->is_numeric |= !is;
    int result = value_is(is, VALUE_LIST) ? 0 : add_condition(own, condition, is);
    for (uint32_t i = 0; i < value_count(is) && result == 0; i++)
        result = add_condition(own, condition, &is->items[i]);
    return result ?: read_rules(own, map, state);
}

static bool has_stale_text(const struct exhibit *exhibit, size_t first_rule, int32_t item)
{
    for (size_t i = first_rule; i < exhibit->input_rules.count; i++) {
        const struct input_rule *rule = &exhibit->input_rules.items[i];
        if (rule->when == RULE_STALE && rule->drive.to.property == PROPERTY_ITEM_TEXT &&
            rule->drive.to.target == item)
            return true;
    }
    return false;
}

/* The texts and bars that show an input fade while it is stale, but for a text that says so itself.
 */
static int add_fading(const struct input_reader *own, size_t first_rule)
{
    const struct exhibit *exhibit = own->reader->exhibit;
    for (size_t i = first_rule, end = exhibit->input_rules.count; i < end; i++) {
        const struct input_rule shown = exhibit->input_rules.items[i];
        const enum property property = shown.drive.to.property;
        if (shown.when == RULE_STALE ||
            (property != PROPERTY_ITEM_TEXT && property != PROPERTY_ITEM_VALUE) ||
            has_stale_text(exhibit, first_rule, shown.drive.to.target))
            continue;
        struct input_rule *rule = add_rule(own, RULE_STALE);
        if (!rule)
            return -EINVAL;
        const float opacity = exhibit->items.items[shown.drive.to.target].opacity;
        rule->drive.to = (struct setting){ PROPERTY_ITEM_OPACITY,
                                           shown.drive.to.target,
                                           { opacity * STALE_OPACITY } };
    }
    return 0;
}

static int read_topic(const struct input_reader *own)
{
    const struct document *document = own->reader->document;
    const struct value *topic = value_get(own->map, "topic"), *field = value_get(own->map, "field");
    if (field && !topic)
        return document_fail(document, field, "a \"field\" needs a \"topic\"");
    if (topic && (!*topic->text || strlen(topic->text) > UINT8_MAX || strpbrk(topic->text, "+#")))
        return document_fail(document, topic,
                             "expected one topic of 1 to 255 bytes, without + or #");
    if ((topic && !(own->input->topic = strdup(topic->text))) ||
        (field && !(own->input->field = strdup(field->text))))
        return error_no_memory(document->error);
    return 0;
}

static int read_input(const struct input_reader *own)
{
    const struct exhibit_reader *reader = own->reader;
    const struct value *stale = value_get(own->map, "stale"),
                       *states = value_get(own->map, "states");
    const struct value *initial = value_get(own->map, "value");
    const size_t first_rule = reader->exhibit->input_rules.count;
    value_store(own->map, input_keys, own->input);
    own->input->stale_seconds = value_number(value_get(stale, "after") ?: stale, STALE_SECONDS);
    int result = read_ramps(own) ?: read_rules(own, own->map, RULE_ALWAYS) ?: read_rules(own, stale, RULE_STALE);
    for (uint32_t i = 0; i < value_count(states) && result == 0; i++)
        result = read_state(own, &states->items[i], (int32_t)i);
    if (result == 0 && initial)
        result =
            setting_take_reading(&own->input->initial, reader->exhibit, reader->document, initial);
    return result ?: read_topic(own) ?: add_fading(own, first_rule);
}

static int add_input(const struct exhibit_reader *reader, const struct value *name)
{
    const int32_t index = (int32_t)reader->exhibit->inputs.count;
    if (!*name->text || strlen(name->text) > UINT8_MAX || strchr(name->text, '='))
        return document_fail(reader->document, name,
                             "an input's name has 1 to 255 bytes, and no \"=\"");
    struct named_input *input = ARRAY_APPEND(&reader->exhibit->inputs);
    if (input)
        *input = (struct named_input){ strdup(name->text), .range = { 0, 1 },
                                       .initial = { PROPERTY_INPUT, index } };
    return input && input->name ? 0 : error_no_memory(reader->document->error);
}

static void link_rules(struct input_rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct setting *own = &rules[i].drive.to;
        while (rules[rules[i].first].drive.to.property != own->property ||
               rules[rules[i].first].drive.to.target != own->target)
            rules[i].first++;
    }
}

int reader_read_inputs(struct exhibit_reader *reader, const struct value *map)
{
    struct exhibit *exhibit = reader->exhibit;
    int result = 0;
    for (uint32_t i = 0; i < value_count(map) && result == 0; i++)
        result = add_input(reader, &map->pairs[i].key);
    for (uint32_t i = 0; i < value_count(map) && result == 0; i++)
        result = read_input(
            &(struct input_reader){ reader, &exhibit->inputs.items[i], &map->pairs[i].value });
    if (result == 0)
        link_rules(exhibit->input_rules.items, exhibit->input_rules.count);
    return result;
}
