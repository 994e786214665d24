/* Constant tables that say what a document may hold. One table checks a file, words the errors,
 * copies plain values into structs, and becomes the JSON Schema, so none of these can drift apart.
 *
 *     static const struct key fog_keys[] = {
 *         { "color", &type_color, "What distant things fade to.", INTO(struct fog, color) },
 *         { "end", &type_number, "Where it hides all.", INTO(struct fog, end), .required = true },
 *         { 0 },
 *     };
 *
 * The whole tree is checked once, by document_check. From then on reading cannot fail: the
 * readers below take a checked value, or NULL for a key that was left out. */
#pragma once

#include <stddef.h>

#include "base/color.h"
#include "base/space.h"
#include "load/document.h"

/* The size of the largest number, chosen so that its square is still a float. */
#define TYPE_MAX_NUMBER 1e15

enum type_kind {
    TYPE_BOOL,
    TYPE_NUMBER,
    TYPE_INTEGER,
    TYPE_TEXT,
    TYPE_HEX_COLOR,
    TYPE_CHOICE,
    TYPE_LIST,
    TYPE_MAP,    /* with known keys */
    TYPE_NAMED,  /* a map from any names to items */
    TYPE_EITHER, /* with at most one option that is a list, and one that is a map */
};

struct choice {
    const char *name;
    int number;
    const struct key *keys; /* those that this choice adds, when a map's selector makes it */
    bool is_synonym;        /* not offered in messages; these come last */
};

struct type {
    enum type_kind kind;
    const char *name;     /* in the schema; needed by a type that contains itself or is shared */
    const char *expected; /* for messages, as "a colour"; NULL: worded from the rest */
    double low, high;     /* of a number, or of a length; both 0: any */
    bool above_low;       /* `low` itself is refused */
    const struct choice *choices;      /* ended by { 0 } */
    const struct type *item;           /* of a list or of named items */
    const struct key *keys;            /* ended by { 0 } */
    const char *selector;              /* the key of a map whose choice adds further keys */
    const struct type *const *options; /* ended by NULL */
};

enum storage {
    STORE_NOWHERE,
    STORE_BOOL,
    STORE_INTEGER, /* 32 bits: an integer, or the number of a choice */
    STORE_FLOATS,  /* one or an array; a single number fills an array */
    STORE_DOUBLES,
    STORE_COLOR,
    STORE_TEXT, /* a const char * that lasts as long as the document */
};

struct key {
    const char *name;
    const struct type *type;
    const char *help; /* a sentence for editors to show */
    struct {
        enum storage storage;
        size_t offset, size;
    } into;
    bool required;
    const struct key *include; /* in place of all the above: the keys of another table */
};

/* clang-format off */
#define STORAGE_OF(member) _Generic((member),                                             \
    bool: STORE_BOOL, int32_t: STORE_INTEGER, uint32_t: STORE_INTEGER,                    \
    float: STORE_FLOATS, float *: STORE_FLOATS,                                           \
    double: STORE_DOUBLES, double *: STORE_DOUBLES, struct vec3: STORE_DOUBLES,           \
    struct color: STORE_COLOR, const char *: STORE_TEXT)
/* clang-format on */

/* Where value_store puts a key's value. */
#define INTO(owner, member)                                              \
    .into = { STORAGE_OF(((owner *)0)->member), offsetof(owner, member), \
              sizeof(((owner *)0)->member) }

/* Unnamed types, for use inside tables. */
#define A_NUMBER(from, to) (&(const struct type){ TYPE_NUMBER, .low = (from), .high = (to) })
#define AN_INTEGER(from, to) (&(const struct type){ TYPE_INTEGER, .low = (from), .high = (to) })
#define A_LIST(of) (&(const struct type){ TYPE_LIST, .item = (of) })
#define A_LIST_OF(from, to, of) \
    (&(const struct type){ TYPE_LIST, .item = (of), .low = (from), .high = (to) })
#define A_MAP(table) (&(const struct type){ TYPE_MAP, .keys = (table) })
#define BY_NAME(of) (&(const struct type){ TYPE_NAMED, .item = (of) })
#define BY_NAME_UP_TO(most, of) (&(const struct type){ TYPE_NAMED, .item = (of), .high = (most) })
#define CHOICES(...)                                        \
    .kind = TYPE_CHOICE, .choices = (const struct choice[]) \
    {                                                       \
        __VA_ARGS__,                                        \
        {                                                   \
            0                                               \
        }                                                   \
    }
#define OPTIONS(...)                                             \
    .kind = TYPE_EITHER, .options = (const struct type *const[]) \
    {                                                            \
        __VA_ARGS__, NULL                                        \
    }
#define SYNONYM(word, of)            \
    {                                \
        word, of, .is_synonym = true \
    }
#define ONE_OF(...) (&(const struct type){ CHOICES(__VA_ARGS__) })
#define EITHER(...) (&(const struct type){ OPTIONS(__VA_ARGS__) })

extern const struct type type_bool, type_text, type_name, type_file;
extern const struct type type_number, type_positive, type_not_negative, type_share; /* 0 to 1 */
extern const struct type type_color; /* either form */
extern const struct type type_vec2, type_vec3;

static inline bool type_has_range(const struct type *type)
{
    return type->low != 0 || type->high != 0;
}

/* Whether a key of this type may be given with nothing after it, as a list or map left empty. */
bool type_may_be_empty(const struct type *type);

/* Calls `visit` for each key of a table and of those that it includes, until it gives non-zero. */
int keys_visit(const struct key *keys, int (*visit)(const struct key *key, void *data), void *data);
const struct key *keys_find(const struct key *keys, const char *name);

/* Checks a value and all below it. Keys and choices may be in any letter case. */
int document_check(const struct document *document, const struct value *value,
                   const struct type *type);

/* Fails with `unknown WHAT "name"`, and suggests the nearest of `count` known names. Those for
 * which `name_at` gives NULL are passed over. */
int document_fail_unknown(const struct document *document, const struct value *name,
                          const char *what, const char *(*name_at)(const void *data, size_t index),
                          const void *data, size_t count);

/* Copies the keys that a map gives, and that have an INTO, into `owner`. */
void value_store(const struct value *map, const struct key *keys, void *owner);

/* The first key of a map that a table has, or NULL. */
const struct value *value_first_key_of(const struct value *map, const struct key *keys);

bool value_bool(const struct value *value, bool otherwise);
double value_number(const struct value *value, double otherwise);
const char *value_text(const struct value *value, const char *otherwise);
struct color value_color(const struct value *value, struct color otherwise);
/* A single number stands for all three. */
struct vec3 value_vec3(const struct value *value, struct vec3 otherwise);
/* Fills `count` numbers from a list, or all of them from a single number. */
void value_numbers(const struct value *value, double *numbers, size_t count);
/* The entry of a TYPE_CHOICE that a value names, or NULL. */
const struct choice *value_choice(const struct value *value, const struct type *type);

/* These read any scalar, and say whether it has that form. Numbers are decimal and finite. */
bool scalar_to_bool(const char *text, bool *result);
bool scalar_to_number(const char *text, double *result);
bool scalar_to_color(const char *text, struct color *result);
