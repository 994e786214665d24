/* The two encodings of FBX.
 *
 *     Name: 1, "text", *2 { a: 3,4 } { Child: ... }     ; a comment
 *
 * In binary, a record is the offset of its end, the number and the length of its values, its name,
 * the values, each after a letter for its type, and then its children. */
#include <ctype.h>

#include "base/encoding.h"
#include "import/fbx/records.h"
#include "import/scanner.h"

#define BINARY_SIGNATURE "Kaydara FBX Binary"

enum { VERSION_OFFSET = 23, FIRST_RECORD = 27, FIRST_WIDE_VERSION = 7500, MAX_DEPTH = 64 };

struct fbx_parser {
    struct fbx_tree *tree;
    struct bytes *file;
    char *at, *end;
    size_t offset_size; /* binary */
};

static size_t open_record(struct fbx_tree *tree, const char *name)
{
    PUSH(&tree->records, (struct fbx_record){ .name = name });
    return tree->records.count - 1;
}

static void close_record(struct fbx_tree *tree, size_t index)
{
    tree->records.items[index].descendant_count = (uint32_t)(tree->records.count - index - 1);
}

static void add_value(struct fbx_tree *tree, struct fbx_value value)
{
    PUSH(&tree->values, value);
    tree->records.items[tree->records.count - 1].value_count++;
}

static int fail_at(const struct fbx_parser *parser, const char *problem)
{
    struct import *import = parser->tree->import;
    if (parser->tree->is_binary)
        return import_fail(import, "at byte %td: %s", parser->at - parser->file->data, problem);
    struct scanner scanner = scanner_start(import, import->path, parser->file);
    scanner.at = parser->at;
    return scanner_fail(&scanner, "%s", problem);
}

static int fail_short(const struct fbx_parser *parser)
{
    return fail_at(parser, "the file is cut short or damaged");
}

/* NULL, if there are not that many bytes left. */
static char *take(struct fbx_parser *parser, uint64_t size)
{
    if (size > (uint64_t)(parser->end - parser->at))
        return NULL;
    parser->at += size;
    return parser->at - size;
}

/* Moves text back over the length that came before it, to make room for a NUL. */
static const char *terminate(char *text, size_t length)
{
    memmove(text - 1, text, length);
    text[(ptrdiff_t)length - 1] = '\0';
    return text - 1;
}

/* Upper case is one number, and lower case an array. */
static bool find_type(char letter, enum scalar *type)
{
    static const char letters[] = "BCYIFDL";
    static const enum scalar types[] = { SCALAR_UINT8, SCALAR_UINT8,  SCALAR_INT16, SCALAR_INT32,
                                         SCALAR_FLOAT, SCALAR_DOUBLE, SCALAR_INT64 };
    const char *found = letter ? strchr(letters, toupper((uint8_t)letter)) : NULL;
    if (found)
        *type = types[found - letters];
    return found;
}

static bool read_binary_value(struct fbx_parser *parser, struct fbx_value *value)
{
    const char *letter = take(parser, 1), *head;
    if (letter && (*letter == 'S' || *letter == 'R')) {
        value->kind = *letter == 'S' ? FBX_STRING : FBX_BYTES;
        char *data = (head = take(parser, 4)) ? take(parser, uint32_read(head)) : NULL;
        value->size = data ? uint32_read(head) : 0;
        value->data = data && value->kind == FBX_STRING ? terminate(data, value->size) : data;
        return data;
    }
    if (!letter || !find_type(*letter, &value->type))
        return false;
    if (islower((uint8_t)*letter)) {
        if (!(head = take(parser, 12)))
            return false;
        value->count = uint32_read(head);
        value->kind = uint32_read(head + 4) ? FBX_DEFLATED_ARRAY : FBX_PLAIN_ARRAY;
        value->size = uint32_read(head + 8);
        return (value->data = take(parser, value->size));
    }
    if (!(head = take(parser, scalar_size(value->type))))
        return false;
    value->number = scalar_read(head, value->type);
    if (value->type == SCALAR_INT64)
        memcpy(&value->integer, head, sizeof value->integer);
    else if (value->type < SCALAR_FLOAT)
        value->integer = (int64_t)value->number;
    return true;
}

/* A record of nothing but zeros ends a list. */
static int read_binary_records(struct fbx_parser *parser, const char *list_end, int depth)
{
    const size_t width = parser->offset_size;
    if (depth > MAX_DEPTH)
        return fail_at(parser, "records are nested too deeply");
    while (parser->at < list_end) {
        uint64_t end = 0, value_count = 0;
        const char *head = take(parser, 3 * width + 1);
        if (!head)
            return fail_short(parser);
        memcpy(&end, head, width);
        memcpy(&value_count, head + width, width);
        if (end == 0)
            return 0;
        const uint8_t name_length = (uint8_t)head[3 * width];
        char *name = take(parser, name_length);
        if (!name || end > (uint64_t)(list_end - parser->file->data))
            return fail_short(parser);
        const size_t index = open_record(parser->tree, terminate(name, name_length));
        for (uint64_t i = 0; i < value_count; i++) {
            struct fbx_value value = { FBX_NUMBER };
            if (!read_binary_value(parser, &value))
                return fail_short(parser);
            add_value(parser->tree, value);
        }
        const int result = read_binary_records(parser, parser->file->data + end, depth + 1);
        if (result < 0 || parser->at > parser->file->data + end)
            return result ?: fail_short(parser);
        parser->at = parser->file->data + end;
        close_record(parser->tree, index);
    }
    return 0;
}

static int read_binary(struct fbx_parser *parser)
{
    const char *head = take(parser, FIRST_RECORD);
    if (!head)
        return fail_short(parser);
    parser->offset_size = uint32_read(head + VERSION_OFFSET) >= FIRST_WIDE_VERSION ? 8 : 4;
    return read_binary_records(parser, parser->end, 0);
}

/* Commas say nothing that the rest does not. False at the end of the text. */
static bool find_token(struct fbx_parser *parser)
{
    for (; parser->at < parser->end; parser->at++) {
        if (*parser->at == ';')
            parser->at += strcspn(parser->at, "\n") - 1;
        else if ((uint8_t)*parser->at > ' ' && *parser->at != ',')
            return true;
    }
    return false;
}

static size_t word_length(const char *text)
{
    return strcspn(text, ",:;{}\" \t\n");
}

/* The colon after the name that starts here, or NULL if none does. */
static char *find_colon(char *text)
{
    char *after = text + word_length(text);
    after += strspn(after, " \t");
    return *after == ':' ? after : NULL;
}

static int read_text_value(struct fbx_parser *parser)
{
    char *start = parser->at;
    struct fbx_value value = { FBX_NUMBER };
    if (*start == '"' || *start == '*') {
        char *close = strchr(start + 1, *start == '"' ? '"' : '}');
        if (!close)
            return fail_short(parser);
        const char *colon = memchr(start, ':', (size_t)(close - start));
        value.kind = *start == '"' ? FBX_STRING : FBX_TEXT_ARRAY;
        value.data = *start == '"' ? start + 1 : colon ? colon + 1 : close;
        value.size = (size_t)(close - value.data);
        *close = '\0';
        parser->at = close + 1;
    } else {
        parser->at += MAX(word_length(start), 1);
        char *word = must_have(strndup(start, (size_t)(parser->at - start)));
        value.integer = strtoll(word, NULL, 10);
        if (!number_parse(word, &value.number))
            value.number = NAN;
        free(word);
    }
    add_value(parser->tree, value);
    return 0;
}

static int read_text_records(struct fbx_parser *parser, int depth)
{
    if (depth > MAX_DEPTH)
        return fail_at(parser, "records are nested too deeply");
    int result = 0;
    while (result == 0 && find_token(parser) && *parser->at != '}') {
        char *colon = find_colon(parser->at);
        if (!colon)
            return fail_at(parser, "expected a name and a colon");
        parser->at[word_length(parser->at)] = '\0';
        const size_t index = open_record(parser->tree, parser->at);
        parser->at = colon + 1;
        while (result == 0 && find_token(parser) && !strchr("{}", *parser->at) &&
               !find_colon(parser->at))
            result = read_text_value(parser);
        if (result == 0 && *parser->at == '{') {
            parser->at++;
            result = read_text_records(parser, depth + 1);
        }
        close_record(parser->tree, index);
    }
    if (result == 0 && depth > 0 && !take(parser, 1))
        return fail_short(parser);
    return result;
}

int fbx_tree_init(struct fbx_tree *tree, struct import *import, struct bytes *file)
{
    *tree = (struct fbx_tree){
        .import = import,
        .is_binary = !strncmp(file->data, BINARY_SIGNATURE, strlen(BINARY_SIGNATURE)),
    };
    if (!tree->is_binary)
        must(encoding_normalize(file, NULL));
    struct fbx_parser parser = { tree, file, file->data, file->data + file->size };
    open_record(tree, "");
    tree->status = tree->is_binary ? read_binary(&parser) : read_text_records(&parser, 0);
    close_record(tree, 0);
    for (size_t i = 0, first = 0; tree->values.items && i < tree->records.count; i++) {
        tree->records.items[i].values = &tree->values.items[first];
        first += tree->records.items[i].value_count;
    }
    return tree->status;
}

void fbx_tree_finish(struct fbx_tree *tree)
{
    ARRAY_FINISH(&tree->records);
    ARRAY_FINISH(&tree->values);
}
