/* What the columns of a table of points mean: by their names, or else by their values. */
#pragma once

#include "import/clouds/lines.h"
#include "import/scanner.h"

/* A cloud_channel or one of the others of lines.h, for a name such as "//X" or "Height (m)". */
uint8_t column_named(struct word name);
/* Keeps one column for each channel, and only whole sets of three. False without x, y and z. */
bool columns_settle(uint8_t *columns, uint32_t count);

/* Goes by the lines of `text`, which end at its NUL. Gives false if they fit another meaning too.
 */
bool columns_guess(struct line_layout *layout, const char *text);
