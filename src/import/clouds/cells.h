/* The cells of a line of a table, as programs and spreadsheets write them. A line ends at CR, LF or
 * NUL. */
#pragma once

#include "import/scanner.h"

/* As a separator, any run of blanks. With another one, blanks around a cell do not count. */
enum { BY_BLANKS = ' ' };

static inline bool ends_line(char character)
{
    return character == '\n' || character == '\r' || character == '\0';
}

/* Moves past the next cell and its separator. False at the end of the line. */
bool cell_next(const char **at, char separator, struct word *cell);
/* The same, and reads it. NaN is a number; what is none leaves `is_number` false. */
bool cell_next_number(const char **at, char separator, double *value, bool *is_number);
/* Takes decimal commas, and digits in groups. */
bool cell_number(struct word cell, double *value);
