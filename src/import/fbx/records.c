#include "import/fbx/records.h"

#include <zlib.h>

#include "import/scanner.h"

const struct fbx_record *fbx_child(const struct fbx_record *parent, const char *name)
{
    FBX_EACH_CHILD (child, parent)
        if (!strcmp(child->name, name))
            return child;
    return NULL;
}

static const struct fbx_value *value_of(const struct fbx_record *record, uint32_t index,
                                        enum fbx_value_kind kind)
{
    return record && index < record->value_count && record->values[index].kind == kind
               ? &record->values[index]
               : NULL;
}

const char *fbx_string(const struct fbx_record *record, uint32_t index)
{
    const struct fbx_value *value = value_of(record, index, FBX_STRING);
    return value ? value->data : "";
}

double fbx_number(const struct fbx_record *record, uint32_t index, double fallback)
{
    const struct fbx_value *value = value_of(record, index, FBX_NUMBER);
    return value && isfinite(value->number) ? value->number : fallback;
}

int64_t fbx_id(const struct fbx_record *record, uint32_t index)
{
    const struct fbx_value *value = value_of(record, index, FBX_NUMBER);
    return value ? value->integer : NONE;
}

/* A word that is no number reads as NaN. */
static struct fbx_array parse_array(const struct fbx_value *value)
{
    static const char separators[] = ", \t\n";
    ARRAY(double) numbers = { 0 };
    const char *at = value->data, *end = at + value->size;
    while ((at += strspn(at, separators)) < end) {
        /* Copied, because number_parse would take a comma for a decimal one. */
        char word[64] = "";
        const size_t length = MAX(strcspn(at, ", \t\n}"), 1);
        memcpy(word, at, MIN(length, sizeof word - 1));
        double number;
        PUSH(&numbers, number_parse(word, &number) ? number : NAN);
        at += length;
    }
    return (struct fbx_array){ numbers.items, numbers.count };
}

static int unpack_array(struct import *import, const struct fbx_value *value, const char *name,
                        struct fbx_array *array)
{
    const size_t item_size = scalar_size(value->type);
    const int result = import_afford(import, RESOURCE_BYTES, (uint64_t)value->count * 8)
                           ?: import_spend(import, RESOURCE_BYTES, value->count * item_size);
    if (result < 0 || value->count == 0)
        return result;
    double *items = NEW(double, value->count);
    const char *packed = value->data;
    uLongf size = value->size;
    if (value->kind == FBX_DEFLATED_ARRAY) {
        packed = (const char *)items;
        size = value->count * item_size;
        if (uncompress((Bytef *)items, &size, (const Bytef *)value->data, value->size) != Z_OK)
            size = 0;
    }
    if (size < value->count * item_size) {
        free(items);
        return import_fail(import, "the file is damaged: an array '%s' cannot be unpacked", name);
    }
    /* Backwards, since narrower items may lie in the same memory. */
    for (size_t i = value->count; i-- > 0;)
        items[i] = scalar_read(packed + i * item_size, value->type);
    *array = (struct fbx_array){ items, value->count };
    return 0;
}

struct fbx_array fbx_array(struct fbx_tree *tree, const struct fbx_record *parent, const char *name)
{
    const struct fbx_record *record = fbx_child(parent, name);
    struct fbx_array array = { 0 };
    if (!record || record->value_count == 0 || tree->status < 0)
        return array;
    import_progress(tree->import, STEP_READING, -1);
    if (record->values->kind == FBX_TEXT_ARRAY)
        return parse_array(record->values);
    if (record->values->kind > FBX_TEXT_ARRAY) {
        tree->status = unpack_array(tree->import, record->values, name, &array);
        return array;
    }
    array.items = NEW(double, record->value_count);
    for (uint32_t i = 0; i < record->value_count; i++)
        array.items[array.count++] = fbx_number(record, i, NAN);
    return array;
}
