/* One number of each record of a binary table, whether that is stored by rows or by columns. */
#pragma once

#include "import/scalar.h"

struct column {
    const char *first; /* NULL: the table has no such column */
    size_t stride;
    enum scalar type;
};

static inline const char *column_at(struct column column, size_t record)
{
    return column.first + record * column.stride;
}

/* Zero where there is no such column. */
static inline double column_read(struct column column, size_t record)
{
    return column.first ? scalar_read(column_at(column, record), column.type) : 0;
}
