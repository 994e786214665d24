/* A YAML file as a tree of values that remember where they were written. Aliases and merge keys
 * are already resolved in it. load/type.h checks a tree and reads it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/archive_index.h"
#include "base/array.h"
#include "base/error.h"

enum {
    DOCUMENT_MAX_BYTES = 64 << 20,
    DOCUMENT_MAX_DEPTH = 256,
    DOCUMENT_MAX_VALUES = 8000000, /* with every alias written out */
};

enum value_kind { VALUE_NOTHING, VALUE_SCALAR, VALUE_LIST, VALUE_MAP };

struct value {
    enum value_kind kind : 8;
    bool is_cut : 1;       /* it has no quotes, and is ended by a # with no blank after it */
    uint32_t line, column; /* from 1; an override's values have line 0 and its number as column */
    uint32_t count;        /* of items or pairs */
    union {
        const char *text;
        const struct value *items;
        const struct pair *pairs;
    };
};

struct pair {
    struct value key, value; /* the key is a scalar */
};

struct document {
    const char *path;                    /* NULL: messages name no place */
    struct error *error;                 /* where every failure is described */
    const struct archive_index *archive; /* that the path leads into, or NULL */
    struct value root;
    bool is_bare;        /* the path is a model's, and the scene was never written down */
    size_t guessed_line; /* the first that had to be read as Windows-1252, or 0 */

    ARRAY(const char *) overrides;
    ARRAY(void *) blocks; /* all that the tree is made of */
    char *spare;
    size_t spare_bytes;
};

/* Starts an empty document. It borrows `path` and `error`. */
void document_init(struct document *document, const char *path, struct error *error);
void document_finish(struct document *document);

/* Each sets the root: from the file at `path`, in any common encoding, or from UTF-8. */
int document_read_file(struct document *document);
int document_parse(struct document *document, const char *text, size_t size);

/* For text that is not the file's: its values all get the place of `origin`. */
int document_parse_part(struct document *document, const char *text, const struct value *origin,
                        struct value *result);

/* Applies "dotted.key=value", which it borrows. A step into a list is an item's number or its
 * `name`. What is missing on the way is created, and an empty value removes the key. */
int document_override(struct document *document, const char *assignment);

/* Memory that lasts as long as the document. NULL, with the error set, when there is none. */
void *document_allocate(struct document *document, size_t bytes);
const char *document_copy_text(struct document *document, const char *text, size_t length);
/* The file that a scalar names, relative to the document, found as people's spellings need. It
 * lasts as long as the document. NULL, with the error set, when memory runs out. */
const char *document_resolve_path(struct document *document, const struct value *name);

/* Sets the error to "file:line:column: ..." and gives -EINVAL. */
int document_fail(const struct document *document, const struct value *where, const char *format,
                  ...) PRINTF_LIKE(3, 4);
/* Puts the place before the error that another step has set, and gives `code`. */
int document_blame(const struct document *document, const struct value *where, int code);

/* Sets `warning` to a formatted message with the place before it, and gives its text. */
const char *document_describe(const struct document *document, const struct value *where,
                              struct error *warning, const char *format, ...) PRINTF_LIKE(4, 5);

/* Whether two keys or choices are the same but for letter case, and for "-" in place of "_". */
bool words_match(const char *a, const char *b);

/* The value of a key, in any letter case. NULL if it is missing or `map` is not a map; a NULL map
 * is allowed, so that calls can be nested. */
const struct value *value_get(const struct value *map, const char *key);

/* Folds what a value says, wherever it was written, into a running hash. */
uint64_t value_hash(const struct value *value, uint64_t hash);

/* The items of a list or pairs of a map; 0 for anything else, NULL included. */
static inline uint32_t value_count(const struct value *value)
{
    return value ? value->count : 0;
}

static inline bool value_is(const struct value *value, enum value_kind kind)
{
    return value && value->kind == kind;
}
