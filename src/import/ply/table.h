/* The rows of a PLY element that has no lists, as little-endian numbers that can be read in any
 * order. */
#pragma once

#include "import/input.h"
#include "import/ply/header.h"

struct ply_table {
    const struct ply_element *element;
    const char *rows;
    size_t row_size;
    double *converted; /* holds the rows, unless they lie in the file */
};

/* Moves `body` past the rows. */
int ply_table_init(struct ply_table *table, const struct ply_element *element,
                   enum ply_encoding encoding, struct scanner *body);
void ply_table_finish(struct ply_table *table);

struct row_field ply_table_field(const struct ply_table *table, const char *format, ...)
    PRINTF_LIKE(2, 3);

static inline const char *ply_table_row(const struct ply_table *table, size_t index)
{
    return table->rows + index * table->row_size;
}

/* Names the place, as a line or a byte. */
int ply_fail(const struct scanner *body, enum ply_encoding encoding, const char *problem);
int ply_read_text_value(struct scanner *body, double *value);

/* The next value of a body in any encoding. */
static inline int ply_read_value(struct scanner *body, enum ply_encoding encoding, enum scalar type,
                                 double *value)
{
    if (encoding == PLY_TEXT)
        return ply_read_text_value(body, value);
    const size_t size = scalar_size(type);
    if (size > (size_t)(body->end - body->at))
        return ply_fail(body, encoding, "the file is cut short");
    char swapped[sizeof(double)] = { 0 };
    for (size_t i = 0; encoding == PLY_BIG_ENDIAN && i < size; i++)
        swapped[i] = body->at[size - 1 - i];
    *value = scalar_read(encoding == PLY_BIG_ENDIAN ? swapped : body->at, type);
    body->at += size;
    return 0;
}
