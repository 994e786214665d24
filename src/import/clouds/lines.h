/* Clouds with a point on each line of text: XYZ, PTS, CSV, and PCD as ASCII. */
#pragma once

#include "import/clouds/cloud.h"

enum { MOST_COLUMNS = 128 };

/* Beside a cloud_channel: red, green and blue as the bytes of an integer, or of a float. */
enum { COLUMN_PACKED_INTEGER = CHANNEL_COUNT, COLUMN_PACKED_FLOAT, COLUMN_UNUSED };

struct line_layout {
    size_t offset;     /* of the first line that may hold a point */
    size_t first_line; /* its number */
    char separator;
    uint32_t column_count;
    uint8_t columns[MOST_COLUMNS];
    uint64_t announced;         /* the number of points, or 0 */
    bool has_counts;            /* a line with one number announces that many more */
    struct cloud_traits traits; /* its channels follow from the columns */
};

int lines_add_cloud(struct import *import, const struct input_file *input,
                    const struct line_layout *layout);
