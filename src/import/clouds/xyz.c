/* XYZ, PTS and CSV. They have no specification, so the first lines decide: which separator, where
 * the points start, and what the columns mean. */
#include "import/clouds/cells.h"
#include "import/clouds/columns.h"
#include "import/files.h"
#include "import/readers.h"

enum { VOTING_LINES = 200 };

struct line_census {
    uint32_t cells, filled, numbers;
    bool is_comment;
};

static const char *next_line(const char *at)
{
    at += strcspn(at, "\r\n");
    return at + (at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0');
}

static struct line_census take_census(const char *at, char separator)
{
    struct line_census census = { 0 };
    for (struct word cell; cell_next(&at, separator, &cell); census.cells++) {
        double value;
        census.is_comment |=
            census.cells == 0 && (cell.text[0] == '#' || !strncmp(cell.text, "//", 2));
        census.filled += cell.length > 0;
        census.numbers += cell_number(cell, &value);
    }
    return census;
}

/* A title may have numbers too, but more words. */
static bool is_point(struct line_census census)
{
    return !census.is_comment && census.numbers >= 3 && 2 * census.numbers >= census.filled;
}

/* The share of the first lines that are points. */
static double share_of_points(const char *text, char separator)
{
    uint32_t lines = 0, points = 0;
    for (const char *at = text; *at && lines < VOTING_LINES; at = next_line(at)) {
        const struct line_census census = take_census(at, separator);
        lines += census.filled > 0 && !census.is_comment;
        points += is_point(census);
    }
    return points > 0 ? (double)points / lines : 0;
}

/* Of those that fit as well, the first. Commas come last, since they may be decimal ones. */
static char choose_separator(const char *text)
{
    static const char separators[] = { ';', '|', '\t', BY_BLANKS, ',' };
    char best = BY_BLANKS;
    double highest = 0;
    for (size_t i = 0; i < COUNT_OF(separators); i++) {
        const double share = share_of_points(text, separators[i]);
        best = share > highest ? separators[i] : best;
        highest = MAX(share, highest);
    }
    /* Tabs that only line columns up leave empty cells between them. */
    return best == '\t' && strstr(text, "\t\t") && !strstr(text, "\t\r") && !strstr(text, "\t\n")
               ? BY_BLANKS
               : best;
}

static bool read_names(struct line_layout *layout, const char *at, char separator)
{
    struct word name;
    layout->column_count = 0;
    while (layout->column_count < MOST_COLUMNS && cell_next(&at, separator, &name)) {
        /* A comment's mark, or the unit of the name before. */
        const bool is_aside = separator == BY_BLANKS && (strspn(name.text, "#/%") >= name.length ||
                                                         strchr("([", name.text[0]));
        if (!is_aside)
            layout->columns[layout->column_count++] = column_named(name);
    }
    return columns_settle(layout->columns, layout->column_count);
}

/* What comes before the first point. */
struct preamble {
    bool has_names;      /* of x, y and z */
    const char *heading; /* or else a line with a word for each column */
};

/* Data frames number their columns, but for the one with the rows' own numbers. */
static bool numbers_columns(const char *at, char separator)
{
    const char start[] = { separator, '0', separator, '1', separator, '2', '\0' };
    return separator != BY_BLANKS && !strncmp(at, start, strlen(start));
}

static const char *find_first_point(const char *text, char separator)
{
    const char *at = numbers_columns(text, separator) ? next_line(text) : text;
    while (*at && !is_point(take_census(at, separator)))
        at = next_line(at);
    return at;
}

/* A line with as many cells as a point, and with numbers, is a broken point and no title. */
static struct preamble read_preamble(struct line_layout *layout, const char *text)
{
    const char separator = layout->separator, *first = find_first_point(text, separator),
               *at = text;
    const uint32_t width = take_census(first, separator).cells;
    struct preamble found = { 0 };
    for (layout->first_line = 1; at < first; at = next_line(at), layout->first_line++) {
        const struct line_census census = take_census(at, separator);
        const bool is_row = !census.is_comment && !numbers_columns(at, separator) &&
                            (census.cells == width || found.has_names);
        if (is_row && census.numbers >= 2)
            break;
        struct line_layout named = *layout;
        if (read_names(&named, at, separator) || read_names(&named, at, BY_BLANKS) ||
            read_names(&named, at, ',')) {
            *layout = named;
            found.has_names = true;
        }
        found.heading = is_row && census.filled >= 3 ? at : found.heading;
        if (census.filled == 1 && census.numbers == 1) {
            layout->has_counts = true;
            layout->announced = strtoull(at + strcspn(at, "0123456789"), NULL, 10);
        }
    }
    layout->offset = (size_t)(at - text);
    return found;
}

static bool has_degrees(const char *line, char separator)
{
    for (struct word name; cell_next(&line, separator, &name);)
        if (word_is(name, "lat") || word_is(name, "latitude"))
            return true;
    return false;
}

static int guess_columns(struct import *import, struct line_layout *layout, const char *text,
                         const char *heading)
{
    if (heading && has_degrees(heading, layout->separator))
        return import_fail(import, "latitudes and longitudes cannot be shown; project the points "
                                   "to metres, and name the columns x, y and z");
    const bool is_clear = columns_guess(layout, text + layout->offset);
    const uint8_t *x = memchr(layout->columns, CHANNEL_X, layout->column_count);
    const uint8_t *red = memchr(layout->columns, CHANNEL_RED, layout->column_count);
    if (heading)
        import_warn(import, "no columns are named x, y and z, so they are taken to be %td to %td",
                    x - layout->columns + 1, x - layout->columns + 3);
    if (!is_clear)
        import_warn(import,
                    "columns %td to %td are taken to be the colour; if that is wrong, name them "
                    "in a first line such as 'x y z r g b i'",
                    red - layout->columns + 1, red - layout->columns + 3);
    return 0;
}

static int find_layout(struct import *import, struct line_layout *layout, const char *text)
{
    *layout = (struct line_layout){ .separator = choose_separator(text) };
    const struct preamble preamble = read_preamble(layout, text);
    if (!text[layout->offset])
        return import_fail(import,
                           "no line at its start holds a point: three numbers, with blanks, "
                           "commas or semicolons between them");
    return preamble.has_names ? 0 : guess_columns(import, layout, text, preamble.heading);
}

bool xyz_is_likely(const char *text)
{
    return share_of_points(text, choose_separator(text)) > 0.7;
}

int xyz_read(struct import *import, const struct input_file *input)
{
    struct bytes head;
    int result = input_read_head(import, input, &head, 0, HEAD_BYTES);
    if (result < 0)
        return result;
    while (input->size > HEAD_BYTES && head.size > 0 && !ends_line(head.data[head.size - 1]))
        head.data[--head.size] = '\0';
    struct line_layout layout;
    result = find_layout(import, &layout, head.data) ?: lines_add_cloud(import, input, &layout);
    bytes_finish(&head);
    import_set_up_axis(import, AXIS_Z);
    return result;
}
