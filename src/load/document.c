#include "load/document.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/path.h"
#include "base/suffixes.h"
#include "base/text.h"

enum { BLOCK_BYTES = 64 << 10 };

void document_init(struct document *document, const char *path, struct error *error)
{
    *document = (struct document){
        .path = path,
        .error = error,
        .root = { .line = 1, .column = 1 },
    };
}

void document_finish(struct document *document)
{
    for (size_t i = 0; i < document->blocks.count; i++)
        free(document->blocks.items[i]);
    ARRAY_FINISH(&document->blocks);
    ARRAY_FINISH(&document->overrides);
}

static void *add_block(struct document *document, size_t bytes)
{
    void **block = ARRAY_APPEND(&document->blocks);
    if (block && (*block = malloc(bytes)))
        return *block;
    error_no_memory(document->error);
    return NULL;
}

void *document_allocate(struct document *document, size_t bytes)
{
    bytes = ROUND_UP(MAX(bytes, 1), sizeof(double));
    if (bytes > BLOCK_BYTES / 8)
        return add_block(document, bytes);
    if (bytes > document->spare_bytes) {
        char *block = add_block(document, BLOCK_BYTES);
        if (!block)
            return NULL;
        document->spare = block;
        document->spare_bytes = BLOCK_BYTES;
    }
    document->spare_bytes -= bytes;
    return document->spare + document->spare_bytes;
}

const char *document_copy_text(struct document *document, const char *text, size_t length)
{
    char *copy = document_allocate(document, length + 1);
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

/* In double quotes, YAML reads the \t of "maps\tile.png" as a tab. No file is named that way. */
static const char *restore_backslashes(struct document *document, const char *name)
{
    static const char controls[] = "\a\b\t\n\v\f\r\x1b", letters[] = "abtnvfre";
    if (!strpbrk(name, controls))
        return name;
    char *restored = document_allocate(document, 2 * strlen(name) + 1);
    if (!restored)
        return NULL;
    char *end = restored;
    for (; *name; name++) {
        const char *control = strchr(controls, *name);
        if (control)
            *end++ = '\\';
        *end++ = *(control ? &letters[control - controls] : name);
    }
    *end = '\0';
    return restored;
}

/* A name may also lead into an archive, as "vase.zip/lid.stl" does. */
static char *resolve(const struct document *document, const char *name, bool *found)
{
    if (document->archive)
        return archive_index_resolve(document->archive, document->path, name, found);
    for (const char *slash = name; *slash && (slash = strchr(slash + 1, '/'));) {
        char head[PATH_MAX];
        snprintf(head, sizeof head, "%.*s", (int)(slash - name), name);
        char *archive = suffix_is_archive(head) ? path_resolve(document->path, head, found) : NULL;
        char *path = NULL;
        if (archive && *found && asprintf(&path, "%s%s", archive, slash) < 0)
            path = NULL;
        free(archive);
        if (path && archive_path_length(path) > 0)
            return path;
        free(path);
    }
    return path_resolve(document->path, name, found);
}

const char *document_resolve_path(struct document *document, const struct value *name)
{
    const char *written = restore_backslashes(document, name->text);
    bool found = false;
    char *path = written ? resolve(document, written, &found) : NULL;
    /* On a command line, people name files from where they stand. */
    if (path && !found && name->line == 0 && disk_tree.exists(disk_tree.data, written)) {
        free(path);
        return written;
    }
    const char *copy = path ? document_copy_text(document, path, strlen(path)) : NULL;
    free(path);
    if (!copy)
        error_no_memory(document->error);
    return copy;
}

int document_blame(const struct document *document, const struct value *where, int code)
{
    if (where->is_cut && document->error)
        error_set(document->error, code, "%s (put it in quotes: without them, # starts a comment)",
                  document->error->message);
    if (!document->path)
        return code;
    if (where->line == 0)
        return error_prefix(document->error, code, "%s: --set %.200s", document->path,
                            document->overrides.items[where->column]);
    return error_prefix(document->error, code, "%s:%u:%u", document->path, where->line,
                        where->column);
}

int document_fail(const struct document *document, const struct value *where, const char *format,
                  ...)
{
    if (document->error) {
        va_list arguments;
        va_start(arguments, format);
        text_format_printable(document->error->message, sizeof document->error->message, format,
                              arguments);
        va_end(arguments);
    }
    return document_blame(document, where, -EINVAL);
}

const char *document_describe(const struct document *document, const struct value *where,
                              struct error *warning, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
    struct document redirected = *document;
    redirected.error = warning;
    document_blame(&redirected, where, 0);
    return warning->message;
}

static int fold(char letter)
{
    return letter == '-' ? '_' : letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool words_match(const char *a, const char *b)
{
    for (; fold(*a) == fold(*b); a++, b++)
        if (!*a)
            return true;
    return false;
}

const struct value *value_get(const struct value *map, const char *key)
{
    if (!value_is(map, VALUE_MAP))
        return NULL;
    for (uint32_t i = 0; i < map->count; i++)
        if (words_match(map->pairs[i].key.text, key))
            return &map->pairs[i].value;
    return NULL;
}

uint64_t value_hash(const struct value *value, uint64_t hash)
{
    hash = hash_word(hash_word(hash, value->kind), value->count);
    if (value->kind == VALUE_SCALAR)
        return hash_bytes(hash, value->text, strlen(value->text) + 1);
    for (uint32_t i = 0; i < value->count; i++) {
        if (value->kind == VALUE_LIST)
            hash = value_hash(&value->items[i], hash);
        else
            hash = value_hash(&value->pairs[i].value, value_hash(&value->pairs[i].key, hash));
    }
    return hash;
}
