/* libyaml's events to a tree. An alias shares its anchor's items, but is counted as if it were
 * written out, so that whoever walks the tree is bound by the same limits as the parser. */
#include <errno.h>
#include <yaml.h>

#include "load/document.h"
#include "load/lookup.h"
#include "load/syntax_hints.h"

enum { TEXT_BYTES_PER_VALUE = 32 };

struct anchor {
    struct value value;
    size_t weight;
    uint32_t height;
};

struct parser {
    struct document *document;
    const char *text;
    size_t size;
    const struct value *origin;
    yaml_parser_t yaml;
    yaml_event_t event;
    yaml_mark_t cursor;          /* its index counts bytes, where libyaml's count characters */
    ARRAY(struct value) pending; /* the items of all open lists and maps */
    struct lookup anchors;
    size_t weight;
    uint32_t depth, deepest;
};

static int parse_value(struct parser *parser, struct value *value);

static struct value place_at(const struct parser *parser, yaml_mark_t mark)
{
    if (parser->origin)
        return (struct value){ .line = parser->origin->line, .column = parser->origin->column };
    return (struct value){ .line = (uint32_t)mark.line + 1, .column = (uint32_t)mark.column + 1 };
}

static yaml_mark_t mark_of_offset(const struct parser *parser, size_t offset)
{
    yaml_mark_t mark = { 0 };
    for (size_t i = 0; i < MIN(offset, parser->size); i++) {
        if (parser->text[i] == '\n')
            mark = (yaml_mark_t){ .line = mark.line + 1 };
        else if ((parser->text[i] & 0xc0) != 0x80)
            mark.column++;
    }
    return mark;
}

static const char *likely_cause(const struct parser *parser, size_t line)
{
    return syntax_hint_for_line(parser->text, parser->size, line);
}

static int fail_syntax(const struct parser *parser)
{
    const yaml_parser_t *yaml = &parser->yaml;
    if (yaml->error == YAML_MEMORY_ERROR)
        return error_no_memory(parser->document->error);
    if (yaml->error == YAML_READER_ERROR) {
        const struct value where = place_at(parser, mark_of_offset(parser, yaml->problem_offset));
        return document_fail(parser->document, &where, "this is not text: %s", yaml->problem);
    }
    yaml_mark_t hash = yaml->problem_mark;
    const bool hides_brace =
        syntax_find_hash_in_braces(parser->text, parser->size, &hash.line, &hash.column);
    const struct value where = place_at(parser, hash);
    if (hides_brace)
        return document_fail(parser->document, &where,
                             "# starts a comment, which hides the rest of this line; put a colour "
                             "in quotes, and any text that holds a #");
    const size_t line = yaml->problem_mark.line;
    const char *cause = likely_cause(parser, line);
    /* A key that lacks its space runs on into the next line, and is noticed there. */
    if (!*cause && line > 0)
        cause = likely_cause(parser, yaml->context ? yaml->context_mark.line : line - 1);
    if (!*cause && strstr(yaml->problem, "mapping values are not allowed"))
        cause = " (check the indentation, and put text that holds a colon in quotes)";
    if (!yaml->context || yaml->context_mark.line == line)
        return document_fail(parser->document, &where, "bad YAML: %s%s", yaml->problem, cause);
    return document_fail(parser->document, &where, "bad YAML: %s %s from line %zu%s", yaml->problem,
                         yaml->context, yaml->context_mark.line + 1, cause);
}

static int next_event(struct parser *parser)
{
    yaml_event_delete(&parser->event);
    return yaml_parser_parse(&parser->yaml, &parser->event) ? 0 : fail_syntax(parser);
}

static int charge(struct parser *parser, const struct value *where, size_t weight, uint32_t height)
{
    parser->weight += weight;
    parser->deepest = MAX(parser->deepest, parser->depth + height);
    if (parser->deepest > DOCUMENT_MAX_DEPTH)
        return document_fail(parser->document, where, "nesting is deeper than the limit of %d",
                             DOCUMENT_MAX_DEPTH);
    if (parser->weight > DOCUMENT_MAX_VALUES)
        return document_fail(parser->document, where,
                             "more values than the limit of %d, with aliases written out",
                             DOCUMENT_MAX_VALUES);
    return 0;
}

/* Marks come in order, so the cursor passes over the text once. */
static const char *text_at(struct parser *parser, yaml_mark_t mark)
{
    yaml_mark_t *cursor = &parser->cursor;
    while (
        cursor->index < parser->size &&
        (cursor->line < mark.line || (cursor->line == mark.line && cursor->column < mark.column))) {
        const bool ends_line = parser->text[cursor->index++] == '\n';
        cursor->line += ends_line;
        cursor->column = ends_line ? 0 : cursor->column + 1;
        while (cursor->index < parser->size && (parser->text[cursor->index] & 0xc0) == 0x80)
            cursor->index++;
    }
    return parser->text + cursor->index;
}

static bool is_cut_by_hash(struct parser *parser)
{
    const char *at = text_at(parser, parser->event.end_mark), *end = parser->text + parser->size;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    return end - at >= 2 && at[0] == '#' && !strchr(" \t\r\n#", at[1]);
}

static int parse_scalar(struct parser *parser, struct value *value)
{
    const char *text = (const char *)parser->event.data.scalar.value;
    const size_t length = parser->event.data.scalar.length;
    if (strlen(text) != length)
        return document_fail(parser->document, value, "text cannot hold a NUL character");
    const bool plain = parser->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    value->is_cut = plain && is_cut_by_hash(parser);
    if (!plain || !(length == 0 || !strcmp(text, "~") || words_match(text, "null"))) {
        value->kind = VALUE_SCALAR;
        if (!(value->text = document_copy_text(parser->document, text, length)))
            return -ENOMEM;
    }
    return charge(parser, value, 1 + length / TEXT_BYTES_PER_VALUE, 0);
}

static int parse_alias(struct parser *parser, struct value *value)
{
    const char *name = (const char *)parser->event.data.alias.anchor;
    const struct lookup_entry *entry = lookup_find(&parser->anchors, name);
    if (!entry || !entry->pointer)
        return document_fail(parser->document, value,
                             "the alias *%.64s has no complete anchor before it", name);
    const struct anchor *anchor = entry->pointer;
    const int status = charge(parser, value, anchor->weight, anchor->height);
    *value = anchor->value;
    return status;
}

static int push(struct parser *parser, struct value value)
{
    struct value *slot = ARRAY_APPEND(&parser->pending);
    if (!slot)
        return error_no_memory(parser->document->error);
    *slot = value;
    return 0;
}

/* Pushes the pairs that a map inherits, unless it has their keys already. */
static int merge(struct parser *parser, struct lookup *keys, const struct value *source)
{
    const bool several = source->kind == VALUE_LIST;
    for (uint32_t i = 0; i < (several ? source->count : 1); i++) {
        const struct value *map = several ? &source->items[i] : source;
        if (map->kind != VALUE_MAP)
            return document_fail(parser->document, map, "<< takes a map, or a list of maps");
        for (const struct pair *pair = map->pairs; pair < map->pairs + map->count; pair++) {
            struct lookup_entry *entry = lookup_add(keys, pair->key.text);
            if (!entry)
                return error_no_memory(parser->document->error);
            if (entry->index != NONE)
                continue;
            entry->index = (int32_t)pair->key.line;
            if (push(parser, pair->key) < 0 || push(parser, pair->value) < 0)
                return -ENOMEM;
            /* Nested merges copy the same pairs again and again. */
            if (charge(parser, source, 1, 0) < 0)
                return -EINVAL;
        }
    }
    return 0;
}

static int note_key(struct parser *parser, struct lookup *keys, const struct value *key)
{
    if (key->kind != VALUE_SCALAR)
        return document_fail(parser->document, key, "a key must be a word");
    struct lookup_entry *entry = lookup_add(keys, key->text);
    if (!entry)
        return error_no_memory(parser->document->error);
    if (entry->index != NONE)
        return document_fail(parser->document, key, "\"%.64s\" is given twice; see line %d",
                             key->text, MAX(entry->index, 1));
    entry->index = (int32_t)key->line;
    return 0;
}

/* Refuses repeated keys among the pending pairs from `first` on, and resolves a merge key. */
static int settle_pairs(struct parser *parser, size_t first)
{
    struct lookup keys = { 0 };
    struct value inherited = { .kind = VALUE_LIST };
    struct value *const items = parser->pending.items;
    size_t kept = first;
    int status = 0;
    for (size_t i = first; i < parser->pending.count; i += 2) {
        if ((status = note_key(parser, &keys, &items[i])) < 0)
            break;
        if (strcmp(items[i].text, "<<") == 0) {
            inherited = items[i + 1];
        } else {
            items[kept++] = items[i];
            items[kept++] = items[i + 1];
        }
    }
    parser->pending.count = kept;
    if (status == 0)
        status = merge(parser, &keys, &inherited);
    lookup_finish(&keys);
    return status;
}

static int parse_items(struct parser *parser)
{
    for (;;) {
        int status = next_event(parser);
        if (status < 0 || parser->event.type == YAML_SEQUENCE_END_EVENT ||
            parser->event.type == YAML_MAPPING_END_EVENT)
            return status;
        struct value item;
        if ((status = parse_value(parser, &item)) < 0 || (status = push(parser, item)) < 0)
            return status;
    }
}

static int parse_collection(struct parser *parser, struct value *value, enum value_kind kind)
{
    _Static_assert(sizeof(struct pair) == 2 * sizeof(struct value), "pairs are pushed as values");
    const size_t first = parser->pending.count;
    parser->depth++;
    int status = charge(parser, value, 1, 0);
    if (status == 0)
        status = parse_items(parser);
    if (status == 0 && kind == VALUE_MAP)
        status = settle_pairs(parser, first);
    parser->depth--;
    if (status < 0)
        return status;

    const size_t count = parser->pending.count - first;
    struct value *items = document_allocate(parser->document, count * sizeof *items);
    if (!items)
        return -ENOMEM;
    if (count > 0)
        memcpy(items, parser->pending.items + first, count * sizeof *items);
    parser->pending.count = first;
    value->kind = kind;
    value->count = (uint32_t)(kind == VALUE_MAP ? count / 2 : count);
    value->items = items;
    return 0;
}

static int parse_content(struct parser *parser, struct value *value)
{
    if (parser->event.type == YAML_SCALAR_EVENT)
        return parse_scalar(parser, value);
    return parse_collection(
        parser, value, parser->event.type == YAML_MAPPING_START_EVENT ? VALUE_MAP : VALUE_LIST);
}

static int parse_anchored(struct parser *parser, struct value *value, const char *name)
{
    struct lookup_entry *entry = lookup_add(&parser->anchors, name);
    struct anchor *anchor = document_allocate(parser->document, sizeof *anchor);
    if (!entry || !anchor)
        return error_no_memory(parser->document->error);
    const size_t weight = parser->weight;
    const uint32_t deepest = parser->deepest;
    parser->deepest = parser->depth;
    const int status = parse_content(parser, value);
    *anchor = (struct anchor){ *value, parser->weight - weight, parser->deepest - parser->depth };
    entry->pointer = anchor;
    parser->deepest = MAX(parser->deepest, deepest);
    return status;
}

/* Parses the value that the current event starts. */
static int parse_value(struct parser *parser, struct value *value)
{
    const yaml_event_t *event = &parser->event;
    *value = place_at(parser, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT)
        return parse_alias(parser, value);
    /* The name comes first in the data of all three kinds of event. */
    const char *anchor = (const char *)event->data.scalar.anchor;
    return anchor ? parse_anchored(parser, value, anchor) : parse_content(parser, value);
}

/* Empty documents, which a stray "---" makes, are passed over. */
static int parse_stream(struct parser *parser, struct value *result)
{
    *result = place_at(parser, (yaml_mark_t){ 0 });
    int status;
    while ((status = next_event(parser)) == 0 && parser->event.type != YAML_STREAM_END_EVENT) {
        if (parser->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        struct value root;
        if ((status = next_event(parser)) < 0 || (status = parse_value(parser, &root)) < 0)
            return status;
        if (root.kind == VALUE_NOTHING)
            continue;
        if (result->kind != VALUE_NOTHING)
            return document_fail(parser->document, &root,
                                 "a second YAML document starts here; a file holds only one");
        *result = root;
    }
    return status;
}

static int parse(struct parser *parser, struct value *result)
{
    if (!yaml_parser_initialize(&parser->yaml))
        return error_no_memory(parser->document->error);
    yaml_parser_set_input_string(&parser->yaml, (const unsigned char *)parser->text, parser->size);
    const int status = parse_stream(parser, result);
    yaml_event_delete(&parser->event);
    yaml_parser_delete(&parser->yaml);
    lookup_finish(&parser->anchors);
    ARRAY_FINISH(&parser->pending);
    return status;
}

int document_parse(struct document *document, const char *text, size_t size)
{
    struct parser parser = { .document = document, .text = text, .size = size };
    return parse(&parser, &document->root);
}

int document_parse_part(struct document *document, const char *text, const struct value *origin,
                        struct value *result)
{
    struct parser parser = { document, text, strlen(text), origin };
    return parse(&parser, result);
}
