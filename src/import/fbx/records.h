/* An FBX file, text or binary, as the tree of records that it is: each has a name, values and
 * children. Names and strings point into the file's bytes. Arrays are unpacked on demand. */
#pragma once

#include "import/import.h"
#include "import/scalar.h"

enum fbx_value_kind {
    FBX_NUMBER,
    FBX_STRING,
    FBX_BYTES,
    FBX_TEXT_ARRAY,
    FBX_PLAIN_ARRAY,
    FBX_DEFLATED_ARRAY,
};

struct fbx_value {
    enum fbx_value_kind kind;
    enum scalar type; /* of a binary array's items */
    uint32_t count;   /* of them */
    int64_t integer;  /* a whole number again, since ids do not fit a double */
    double number;
    const char *data; /* a string has a NUL after it */
    size_t size;
};

/* A record's descendants follow it. */
struct fbx_record {
    const char *name;
    const struct fbx_value *values;
    uint32_t value_count, descendant_count;
};

struct fbx_tree {
    struct import *import;
    bool is_binary;
    int status;                       /* the first failure; once set, every array reads as empty */
    ARRAY(struct fbx_record) records; /* the first stands for the file */
    ARRAY(struct fbx_value) values;
};

/* `items` comes from malloc. */
struct fbx_array {
    double *items;
    size_t count;
};

/* Rewrites the bytes, which must outlive the tree. */
int fbx_tree_init(struct fbx_tree *tree, struct import *import, struct bytes *file);
void fbx_tree_finish(struct fbx_tree *tree);

/* In what follows a record may be NULL. What is absent reads as NULL, "" or the fallback. */

#define FBX_EACH_CHILD(child, parent)                                       \
    for (const struct fbx_record *(child) = (parent) ? (parent) + 1 : NULL; \
         (child) && (child) <= (parent) + (parent)->descendant_count;       \
         (child) += 1 + (child)->descendant_count)

const struct fbx_record *fbx_child(const struct fbx_record *parent, const char *name);
const char *fbx_string(const struct fbx_record *record, uint32_t index);
double fbx_number(const struct fbx_record *record, uint32_t index, double fallback);
int64_t fbx_id(const struct fbx_record *record, uint32_t index);
/* The numbers in a child. */
struct fbx_array fbx_array(struct fbx_tree *tree, const struct fbx_record *parent,
                           const char *name);
