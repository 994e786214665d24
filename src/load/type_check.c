/* Holds a tree against its type, and words what is wrong. */
#include <stdio.h>
#include <strings.h>

#include "base/text.h"
#include "load/type.h"

enum { LONGEST_COMPARED = 64, MOST_LISTED = 16 };

struct phrase {
    char text[512];
};

static int check(const struct document *document, const struct value *value,
                 const struct type *type, const char *label);

PRINTF_LIKE(2, 3) static void say(struct phrase *phrase, const char *format, ...)
{
    const size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

static const char *separator(bool first, bool last)
{
    return first ? "" : last ? " or " : ", ";
}

static void say_range(struct phrase *phrase, const struct type *type)
{
    if (!type_has_range(type))
        return;
    if (type->high >= TYPE_MAX_NUMBER)
        say(phrase, type->above_low ? " above %.10g" : " of at least %.10g", type->low);
    else if (type->above_low)
        say(phrase, " above %.10g and up to %.10g", type->low, type->high);
    else
        say(phrase, " from %.10g to %.10g", type->low, type->high);
}

static void say_list(struct phrase *phrase, const struct type *type)
{
    say(phrase, "a list");
    if (type->low > 0 && type->low == type->high)
        say(phrase, " of %.10g", type->low);
    else if (type->high >= DOCUMENT_MAX_VALUES)
        say(phrase, " of at least %.10g", type->low);
    else if (type_has_range(type))
        say(phrase, " of %.10g to %.10g", type->low, type->high);
}

static void say_expected(struct phrase *phrase, const struct type *type);

static bool is_offered(const struct choice *choice)
{
    return choice->name && !choice->is_synonym;
}

/* Alternatives within alternatives make one list. `first` and `last` place these among all. */
static void say_alternatives(struct phrase *phrase, const struct type *type, bool first, bool last)
{
    if (!type->expected && type->kind == TYPE_CHOICE) {
        for (const struct choice *choice = type->choices; is_offered(choice); choice++)
            say(phrase, "%s%s",
                separator(first && choice == type->choices, last && !is_offered(choice + 1)),
                choice->name);
    } else if (!type->expected && type->kind == TYPE_EITHER) {
        for (const struct type *const *option = type->options; *option; option++)
            say_alternatives(phrase, *option, first && option == type->options, last && !option[1]);
    } else {
        say(phrase, "%s", separator(first, last));
        say_expected(phrase, type);
    }
}

static void say_expected(struct phrase *phrase, const struct type *type)
{
    static const char *const plain[] = {
        [TYPE_BOOL] = "true or false",     [TYPE_NUMBER] = "a number",
        [TYPE_INTEGER] = "a whole number", [TYPE_TEXT] = "text",
        [TYPE_HEX_COLOR] = "a colour",     [TYPE_MAP] = "keys and values",
        [TYPE_NAMED] = "named items",
    };
    if (type->expected) {
        say(phrase, "%s", type->expected);
    } else if (type->kind == TYPE_CHOICE || type->kind == TYPE_EITHER) {
        say_alternatives(phrase, type, true, true);
    } else if (type->kind == TYPE_INTEGER && type_has_range(type) && type->low == type->high) {
        say(phrase, "%.10g", type->low);
    } else if (type->kind == TYPE_LIST) {
        say_list(phrase, type);
    } else if (type->kind == TYPE_NAMED && type_has_range(type)) {
        say(phrase, "up to %.10g named items", type->high);
    } else {
        say(phrase, "%s", plain[type->kind]);
        say_range(phrase, type);
    }
}

static void say_found(struct phrase *phrase, const struct value *value)
{
    double number;
    if (value->kind == VALUE_NOTHING)
        say(phrase, "nothing");
    else if (value->kind == VALUE_LIST)
        say(phrase, "a list of %u", value->count);
    else if (value->kind == VALUE_MAP)
        say(phrase, "%u key%s", value->count, value->count == 1 ? "" : "s");
    else if (scalar_to_number(value->text, &number) && fabs(number) > TYPE_MAX_NUMBER)
        say(phrase, "%.64s, which is past the limit of %g", value->text, TYPE_MAX_NUMBER);
    else
        say(phrase, "\"%.64s\"", value->text);
}

static int fail_mismatch(const struct document *document, const struct value *value,
                         const struct type *type, const char *label)
{
    struct phrase phrase = { "" };
    if (label)
        say(&phrase, "%.64s: ", label);
    say(&phrase, "expected ");
    say_expected(&phrase, type);
    say(&phrase, ", found ");
    say_found(&phrase, value);
    if (type->kind == TYPE_LIST && type->low <= 1 && value->kind == VALUE_MAP)
        say(&phrase, " (start each item with a dash)");
    return document_fail(document, value, "%s", phrase.text);
}

/* How many letters must be added, dropped, changed or swapped with the next. */
static size_t edit_distance(const char *a, const char *b)
{
    const size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
    uint8_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            int best = cost[i - 1][j - 1] + (strncasecmp(&a[i - 1], &b[j - 1], 1) != 0);
            best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[rows][columns];
}

/* U+0300 to U+033F. Names from macOS have these, and look just like those that do not. */
static bool has_loose_accent(const char *text)
{
    return strchr(text, '\xcc');
}

int document_fail_unknown(const struct document *document, const struct value *name,
                          const char *what, const char *(*name_at)(const void *data, size_t index),
                          const void *data, size_t count)
{
    const char *nearest = NULL;
    size_t least = SIZE_MAX, known_count = 0;
    struct phrase all = { "" }, advice = { "" };
    for (size_t i = 0; i < count; i++) {
        const char *known = name_at(data, i);
        if (!known)
            continue;
        if (known_count++ < MOST_LISTED)
            say(&all, "%s%.24s", known_count > 1 ? ", " : "", known);
        const size_t distance = edit_distance(name->text, known);
        if (distance < least) {
            least = distance;
            nearest = known;
        }
    }
    if (!nearest)
        say(&advice, "; none is defined");
    else if (has_loose_accent(nearest) != has_loose_accent(name->text))
        say(&advice,
            "; the nearest is \"%.64s\" (in one of them an accent is a character of its own)",
            nearest);
    else if (least <= 1 + strlen(nearest) / 4)
        say(&advice, "; did you mean \"%.64s\"?", nearest);
    else if (known_count <= MOST_LISTED)
        say(&advice, "; the nearest is \"%.64s\" (known: %s)", nearest, all.text);
    else
        say(&advice, "; the nearest is \"%.64s\"", nearest);
    return document_fail(document, name, "unknown %s \"%.64s\"%s", what, name->text, advice.text);
}

/* A map under inspection. */
struct inspection {
    const struct document *document;
    const struct value *map;
    const struct type *type;
    const char *label;
    const struct choice *choice; /* that its selector makes */
    ARRAY(const char *) names;
};

static int collect_name(const struct key *key, void *data)
{
    const char **name = ARRAY_APPEND(&((struct inspection *)data)->names);
    if (name)
        *name = key->name;
    return !name;
}

static const char *collected_name(const void *data, size_t index)
{
    return ((const struct inspection *)data)->names.items[index];
}

/* What other programs and other spellings call our keys. */
static const char *const synonyms[][2] = {
    { "colour", "color" },    { "diffuse", "color" },         { "position", "translate" },
    { "position", "eye" },    { "translation", "translate" }, { "location", "translate" },
    { "rotation", "rotate" }, { "look_at", "target" },        { "file", "model" },
    { "path", "model" },      { "objects", "nodes" },         { "models", "nodes" },
    { "msaa", "antialias" },  { "picture", "image" },         { "bump", "bump_map" },
};

static bool holds_key(const struct type *type, const char *name, bool in_lists)
{
    for (const struct type *const *option = type->options; option && *option; option++)
        if (holds_key(*option, name, in_lists))
            return true;
    return type->kind == TYPE_LIST ? in_lists && holds_key(type->item, name, true)
                                   : keys_find(type->keys, name) != NULL;
}

struct search {
    const char *name;
    bool in_lists;
    const struct key *holder;
};

static int find_holder(const struct key *key, void *data)
{
    struct search *search = data;
    search->holder = holds_key(key->type, search->name, search->in_lists) ? key : NULL;
    return search->holder != NULL;
}

static int is_one_slip_from(const struct key *key, void *data)
{
    return edit_distance(key->name, ((const struct search *)data)->name) <= 1;
}

/* Fails if the key is another word for one of `keys`, or one that belongs a level further in. */
static int refuse_misplaced_key(const struct document *document, const struct key *keys,
                                const struct value *name)
{
    struct search search = { name->text };
    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        if (!words_match(synonyms[i][0], name->text))
            continue;
        search.name = synonyms[i][1];
        if (keys_find(keys, search.name))
            return document_fail(document, name, "unknown key \"%s\"; did you mean \"%s\"?",
                                 name->text, search.name);
    }
    if (keys_visit(keys, is_one_slip_from, &search))
        return 0;
    search.in_lists = !keys_visit(keys, find_holder, &search);
    if (!keys_visit(keys, find_holder, &search))
        return 0;
    return document_fail(document, name, "unknown key \"%s\"; \"%s\" goes under \"%s\"", name->text,
                         search.name, search.holder->name);
}

static int fail_unknown_key(struct inspection *inspection, const struct value *name)
{
    const struct document *document = inspection->document;
    const struct type *type = inspection->type;
    if (strstr(name->text, "\xc2\xa0"))
        return document_fail(document, name, "the key \"%.64s\" has a no-break space", name->text);
    if (strchr(name->text, ':'))
        return document_fail(document, name, "\"%.64s\" needs a space after its colon", name->text);
    if (type->selector) {
        const struct choice *choice = keys_find(type->keys, type->selector)->type->choices;
        for (; choice->name; choice++)
            if (keys_find(choice->keys, name->text))
                return document_fail(document, name,
                                     "\"%s\" does not apply here; it goes with \"%s: %s\"",
                                     name->text, type->selector, choice->name);
    }
    int status = refuse_misplaced_key(document, type->keys, name);
    if (status < 0)
        return status;
    keys_visit(type->keys, collect_name, inspection);
    if (inspection->choice)
        keys_visit(inspection->choice->keys, collect_name, inspection);
    status = document_fail_unknown(document, name, "key", collected_name, inspection,
                                   inspection->names.count);
    ARRAY_FINISH(&inspection->names);
    return status;
}

/* In {text: Bronze, about 1900}, what follows the comma is a key with no value. */
static bool follows_comma(const struct value *map, const struct pair *pair)
{
    return pair > map->pairs && pair->value.kind == VALUE_NOTHING && !pair->value.is_cut &&
           pair[-1].value.kind == VALUE_SCALAR && pair[-1].value.line == pair->key.line;
}

static int fail_comma(const struct document *document, const struct pair *pair)
{
    return document_fail(document, &pair[-1].value,
                         "inside braces a comma ends the text, so \"%.64s\" is cut off from "
                         "\"%.64s\"; put the whole text in quotes",
                         pair->key.text, pair[-1].value.text);
}

static const struct key *find_key(const struct inspection *inspection, const char *name)
{
    return keys_find(inspection->type->keys, name)
               ?: keys_find(inspection->choice ? inspection->choice->keys : NULL, name);
}

/* {text: Big, size:45} lacks a space instead. */
static bool is_rest_of_text(const struct inspection *inspection, const struct pair *pair)
{
    if (!follows_comma(inspection->map, pair))
        return false;
    char word[LONGEST_COMPARED];
    snprintf(word, sizeof word, "%.*s", (int)strcspn(pair->key.text, ":"), pair->key.text);
    const struct key *own = find_key(inspection, word),
                     *before = find_key(inspection, pair[-1].key.text);
    const struct type *type = before->type;
    return (type->kind == TYPE_EITHER ? type->options[0] : type)->kind == TYPE_TEXT &&
           !(own && (strchr(pair->key.text, ':') || type_may_be_empty(own->type)));
}

static int check_pair(struct inspection *inspection, const struct pair *pair)
{
    if (is_rest_of_text(inspection, pair))
        return fail_comma(inspection->document, pair);
    const struct key *key = find_key(inspection, pair->key.text);
    if (!key)
        return fail_unknown_key(inspection, &pair->key);
    if (value_get(inspection->map, key->name) != &pair->value)
        return document_fail(inspection->document, &pair->key, "\"%s\" is given twice", key->name);
    return check(inspection->document, &pair->value, key->type, key->name);
}

static int check_required(const struct key *key, void *data)
{
    const struct inspection *inspection = data;
    if (!key->required || value_get(inspection->map, key->name))
        return 0;
    struct phrase phrase = { "" };
    say_expected(&phrase, key->type);
    return document_fail(inspection->document, inspection->map, "%.64s%s\"%s\" is missing: %s",
                         inspection->label ? inspection->label : "", inspection->label ? ": " : "",
                         key->name, phrase.text);
}

static int check_map(const struct document *document, const struct value *map,
                     const struct type *type, const char *label)
{
    struct inspection inspection = { document, map, type, label };
    const struct value *selection = type->selector ? value_get(map, type->selector) : NULL;
    int status = 0;
    if (selection) {
        const struct type *choices = keys_find(type->keys, type->selector)->type;
        status = check(document, selection, choices, type->selector);
        inspection.choice = value_choice(selection, choices);
    }
    for (uint32_t i = 0; status == 0 && i < map->count; i++)
        status = check_pair(&inspection, &map->pairs[i]);
    if (status == 0)
        status = keys_visit(type->keys, check_required, &inspection);
    if (status == 0 && inspection.choice)
        status = keys_visit(inspection.choice->keys, check_required, &inspection);
    return status;
}

static bool is_in_range(const struct type *type, double number)
{
    if (!type_has_range(type))
        return fabs(number) <= TYPE_MAX_NUMBER;
    return (type->above_low ? number > type->low : number >= type->low) && number <= type->high;
}

/* The type or option that a value has, judged without looking at its items; or NULL. */
static const struct type *match(const struct value *value, const struct type *type)
{
    const char *text = value_text(value, NULL);
    bool fits = false, flag;
    double number;
    struct color color;
    switch (type->kind) {
    case TYPE_BOOL:
        fits = text && scalar_to_bool(text, &flag);
        break;
    case TYPE_NUMBER:
    case TYPE_INTEGER:
        fits = text && scalar_to_number(text, &number) && is_in_range(type, number) &&
               (type->kind == TYPE_NUMBER || number == floor(number));
        break;
    case TYPE_TEXT:
        fits = text && is_in_range(type, (double)strlen(text));
        break;
    case TYPE_HEX_COLOR:
        fits = text && scalar_to_color(text, &color);
        break;
    case TYPE_CHOICE:
        fits = value_choice(value, type);
        break;
    case TYPE_LIST:
        fits = value->kind == VALUE_LIST && is_in_range(type, value->count);
        break;
    case TYPE_MAP:
    case TYPE_NAMED:
        fits = value->kind == VALUE_MAP && is_in_range(type, value->count);
        break;
    case TYPE_EITHER:
        for (const struct type *const *option = type->options; *option; option++) {
            const struct type *matched =
                value->kind == VALUE_NOTHING ? NULL : match(value, *option);
            if (matched)
                return matched;
        }
        break;
    }
    return fits || (value->kind == VALUE_NOTHING && type_may_be_empty(type)) ? type : NULL;
}

/* `label` is the nearest key above the value, or NULL. */
static int check(const struct document *document, const struct value *value,
                 const struct type *type, const char *label)
{
    const struct type *matched = match(value, type);
    if (!matched)
        return fail_mismatch(document, value, type, label);
    if (matched->kind == TYPE_MAP)
        return check_map(document, value, matched, label);
    int status = 0;
    for (uint32_t i = 0; status == 0 && i < value->count; i++) {
        if (matched->kind == TYPE_LIST)
            status = check(document, &value->items[i], matched->item, label);
        else if (follows_comma(value, &value->pairs[i]) && !type_may_be_empty(matched->item))
            status = fail_comma(document, &value->pairs[i]);
        else
            status =
                check(document, &value->pairs[i].value, matched->item, value->pairs[i].key.text);
    }
    return status;
}

int document_check(const struct document *document, const struct value *value,
                   const struct type *type)
{
    return check(document, value, type, NULL);
}
