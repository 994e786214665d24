#include "import/clouds/columns.h"

#include <ctype.h>

#include "import/clouds/cells.h"

enum { LONGEST_NAME = 32, GUESSED_COLUMNS = 16 };

/* What a sample of one column's cells are like. Each member counts cells. */
struct column_stats {
    uint32_t numbers, integers;        /* the latter are written without a fraction */
    uint32_t fractions, bytes, shorts; /* 0 to 1; whole and up to 255; whole and up to 65535 */
    uint32_t opaque;                   /* 1 or 255 */
    uint32_t rises;                    /* more than the one above */
    uint32_t units;                    /* with the next two, a vector of length 1 */
    double last;
};

struct table_stats {
    uint32_t rows;
    struct column_stats columns[GUESSED_COLUMNS];
};

uint8_t column_named(struct word name)
{
    static const char *const spellings[] = {
        [CHANNEL_X] = " x e east easting posx positionx points0 xcoord coordx ",
        [CHANNEL_Y] = " y n north northing posy positiony points1 ycoord coordy ",
        [CHANNEL_Z] = " z h height elev elevation altitude posz positionz points2 zcoord coordz ",
        [CHANNEL_NX] = " nx normalx normals0 ",
        [CHANNEL_NY] = " ny normaly normals1 ",
        [CHANNEL_NZ] = " nz normalz normals2 ",
        [CHANNEL_RED] = " r red rf colorr colorred rgb0 ",
        [CHANNEL_GREEN] = " g green gf colorg colorgreen rgb1 ",
        [CHANNEL_BLUE] = " b blue bf colorb colorblue rgb2 ",
        [CHANNEL_ALPHA] = "",
        [CHANNEL_INTENSITY] = " i intensity scalarintensity reflectance reflectivity amplitude ",
        [COLUMN_PACKED_INTEGER] = " rgb rgba ",
    };
    char plain[LONGEST_NAME + 3] = " ", *out = plain + 1;
    for (size_t i = 0; i < MIN(name.length, LONGEST_NAME) && !strchr("([", name.text[i]); i++)
        if (isalnum((unsigned char)name.text[i]))
            *out++ = (char)tolower((unsigned char)name.text[i]);
    /* A unit may also follow as in "x_m". */
    if (out == plain + 3 && strchr("xyz", plain[1]) && plain[2] == 'm')
        out--;
    memcpy(out, " ", sizeof " ");
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strstr(spellings[i], plain))
            return (uint8_t)i;
    return COLUMN_UNUSED;
}

bool columns_settle(uint8_t *columns, uint32_t count)
{
    uint32_t seen = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (seen >> columns[i] & 1)
            columns[i] = COLUMN_UNUSED;
        seen |= 1U << columns[i];
    }
    for (uint32_t i = 0; i < count; i++)
        if (columns[i] <= CHANNEL_BLUE && (seen >> (columns[i] - columns[i] % 3) & 7) != 7)
            columns[i] = COLUMN_UNUSED;
    return (seen & 7) == 7;
}

static void note_cell(struct column_stats *stats, struct word cell, double value)
{
    const bool is_whole = value >= 0 && value == floor(value);
    stats->rises += stats->numbers++ == 0 || value > stats->last;
    stats->last = value;
    stats->integers += strspn(cell.text, "0123456789") >= cell.length;
    stats->fractions += value >= 0 && value <= 1;
    stats->bytes += is_whole && value <= UINT8_MAX;
    stats->shorts += is_whole && value <= UINT16_MAX;
    stats->opaque += value == 1 || value == UINT8_MAX;
}

static void note_line(struct table_stats *table, const struct line_layout *layout, const char *at)
{
    struct word cells[GUESSED_COLUMNS];
    double values[GUESSED_COLUMNS];
    uint32_t count = 0, numbers = 0;
    for (; count < GUESSED_COLUMNS && cell_next(&at, layout->separator, &cells[count]); count++) {
        if (!cell_number(cells[count], &values[count]))
            values[count] = NAN;
        numbers += !isnan(values[count]);
    }
    if (numbers < 3 || cells[0].text[0] == '#')
        return;
    table->rows++;
    for (uint32_t i = 0; i < count; i++) {
        const double *v = values + i;
        if (!isnan(*v))
            note_cell(&table->columns[i], cells[i], *v);
        table->columns[i].units +=
            i + 2 < count && fabs(v[0] * v[0] + v[1] * v[1] + v[2] * v[2] - 1) < 0.02;
    }
}

/* A line or two may be broken. */
static bool nearly_all(const struct table_stats *table, uint32_t count)
{
    return count > 0 && count >= table->rows - table->rows / 50;
}

/* Surveyors and data frames put a name or a running number first. */
static uint32_t find_positions(const struct table_stats *table)
{
    const struct column_stats *columns = table->columns;
    const uint32_t most = table->rows / 2;
    uint32_t first = 0;
    while (first + 3 < GUESSED_COLUMNS && columns[first].numbers <= most)
        first++;
    const bool is_numbered = first == 0 && table->rows > 2 && columns[0].integers == table->rows &&
                             columns[0].rises == table->rows && columns[3].numbers > most &&
                             columns[1].integers < table->rows && columns[3].integers < table->rows;
    return first + is_numbered;
}

/* 0 for three columns that are no colour; otherwise higher for likelier ones. */
static int rate_as_color(const struct table_stats *table, const uint8_t *meanings, uint32_t first)
{
    bool are_fractions = true, are_bytes = true, are_shorts = true, are_integers = true;
    for (uint32_t i = first; i < first + 3; i++) {
        const struct column_stats *stats = &table->columns[i];
        if (meanings[i] != COLUMN_UNUSED)
            return 0;
        are_fractions &= nearly_all(table, stats->fractions);
        are_bytes &= nearly_all(table, stats->bytes);
        are_shorts &= nearly_all(table, stats->shorts);
        are_integers &= nearly_all(table, stats->integers);
    }
    return are_fractions || are_bytes ? 3 + are_integers : are_shorts ? 1 + are_integers : 0;
}

static void assign_three(uint8_t *meanings, uint32_t first, enum cloud_channel channel)
{
    for (uint32_t i = 0; i < 3; i++)
        meanings[first + i] = (uint8_t)(channel + i);
}

/* Where four columns could be it, an intensity comes first, unless an alpha plainly comes last. */
static bool guess_color(const struct table_stats *table, struct line_layout *layout, uint32_t from)
{
    uint32_t best = 0;
    int highest = 0;
    for (uint32_t i = from; i + 3 <= GUESSED_COLUMNS; i++) {
        const int rating = rate_as_color(table, layout->columns, i);
        best = rating > highest ? i : best;
        highest = MAX(rating, highest);
    }
    if (highest == 0)
        return true;
    const bool is_tied =
        best + 4 <= GUESSED_COLUMNS && rate_as_color(table, layout->columns, best + 1) == highest;
    const bool has_alpha =
        is_tied && !layout->has_counts && nearly_all(table, table->columns[best + 3].opaque);
    assign_three(layout->columns, best + (is_tied && !has_alpha), CHANNEL_RED);
    return !is_tied || has_alpha || layout->has_counts;
}

bool columns_guess(struct line_layout *layout, const char *text)
{
    struct table_stats table = { 0 };
    for (const char *at = text; *at; at += strcspn(at, "\r\n"), at += strspn(at, "\r\n"))
        note_line(&table, layout, at);
    uint8_t *meanings = layout->columns;
    layout->column_count = GUESSED_COLUMNS;
    memset(meanings, COLUMN_UNUSED, GUESSED_COLUMNS);
    const uint32_t first = find_positions(&table), rest = first + 3;
    assign_three(meanings, first, CHANNEL_X);
    /* From the right, since normals come last, and a colour can end as (0, 0, 1) starts. */
    for (uint32_t i = GUESSED_COLUMNS - 3; i >= rest; i--) {
        if (table.columns[i].units > table.rows * 9 / 10) {
            assign_three(meanings, i, CHANNEL_NX);
            break;
        }
    }
    const bool is_clear = guess_color(&table, layout, rest);
    for (uint32_t i = rest; i < GUESSED_COLUMNS; i++)
        if (meanings[i] == COLUMN_UNUSED && nearly_all(&table, table.columns[i].numbers))
            meanings[i] = CHANNEL_INTENSITY;
    columns_settle(meanings, GUESSED_COLUMNS);
    return is_clear;
}
