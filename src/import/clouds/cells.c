#include "import/clouds/cells.h"

#include <ctype.h>

enum { LONGEST_NUMBER = 96, EXACT_DIGITS = 18 };

/* No-break spaces come from web pages, and inner byte-order marks from joining files. */
static inline size_t blank_length(const char *at, char separator)
{
    if (at[0] == ' ' || (at[0] == '\t' && separator != '\t') || at[0] == '\x1a')
        return 1;
    if (at[0] == '\xc2')
        return at[1] == '\xa0' ? 2 : 0;
    return at[0] == '\xef' && at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
}

static inline const char *skip_blanks(const char *at, char separator)
{
    for (size_t length; (length = blank_length(at, separator)) > 0;)
        at += length;
    return at;
}

bool cell_next(const char **at, char separator, struct word *cell)
{
    const char *start = skip_blanks(*at, separator);
    if (ends_line(*start))
        return false;
    const char *next = start, *end = start;
    for (bool is_quoted = false; !ends_line(*next);) {
        const size_t blank = blank_length(next, separator);
        if (!is_quoted && (*next == separator || (blank > 0 && separator == BY_BLANKS)))
            break;
        is_quoted ^= *next == '"' && *start == '"';
        next += MAX(blank, 1);
        end = blank > 0 ? end : next;
    }
    const bool has_quotes = end - start >= 2 && *start == '"' && end[-1] == '"';
    *cell = (struct word){ start + has_quotes, (size_t)(end - start) - (has_quotes ? 2 : 0) };
    *at = next + (*next == separator);
    return true;
}

/* Of a point and a comma, the later one marks the decimals, unless it comes more than once. */
static const char *find_decimal_mark(struct word cell)
{
    const char *last = NULL;
    for (const char *at = cell.text; at < cell.text + cell.length; at++)
        last = *at == '.' || *at == ',' ? at : last;
    if (last && *last == ',' && !isdigit((unsigned char)last[1]))
        return NULL;
    return last && memchr(cell.text, *last, cell.length) == last ? last : NULL;
}

static size_t group_mark_length(const char *at)
{
    if (*at == '.' || *at == ',' || *at == '\'')
        return 1;
    return !strncmp(at, "\u202f", 3) || !strncmp(at, "\u2019", 3) ? 3 : blank_length(at, '\t');
}

static bool starts_group(const char *at)
{
    return strspn(at, "0123456789") == 3;
}

bool cell_number(struct word cell, double *value)
{
    char plain[LONGEST_NUMBER + 1], *out = plain;
    if (cell.length > LONGEST_NUMBER)
        return false;
    const char *mark = find_decimal_mark(cell), *end = cell.text + cell.length;
    for (const char *at = skip_blanks(cell.text, BY_BLANKS); at < end;) {
        const size_t gap = at == mark || out == plain ? 0 : group_mark_length(at);
        if (gap > 0 && (!mark || at < mark) && starts_group(at + gap)) {
            at += gap;
        } else if (!strncmp(at, "\u2212", 3)) {
            *out++ = '-';
            at += 3;
        } else {
            *out++ = at == mark ? '.' : *at;
            at++;
        }
    }
    *out = '\0';
    const char *parsed = strchr(plain, ',') ? NULL : number_parse(plain, value);
    return parsed && *skip_blanks(parsed, BY_BLANKS) == '\0';
}

/* Nearly every cell is digits with a sign and a point. Gives their end, or NULL for any other. */
static inline const char *parse_plain(const char *at, char separator, double *value)
{
    static const double powers[EXACT_DIGITS + 1] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,
                                                     1e7,  1e8,  1e9,  1e10, 1e11, 1e12, 1e13,
                                                     1e14, 1e15, 1e16, 1e17, 1e18 };
    const bool is_negative = *at == '-';
    const char *start = at += is_negative;
    uint64_t digits = 0;
    for (; (uint8_t)(*at - '0') < 10; at++)
        digits = digits * 10 + (uint8_t)(*at - '0');
    const ptrdiff_t whole = at - start;
    const char *fraction = at += *at == '.' || (*at == ',' && separator != ',');
    for (; (uint8_t)(*at - '0') < 10; at++)
        digits = digits * 10 + (uint8_t)(*at - '0');
    if (whole == 0 || whole + (at - fraction) > EXACT_DIGITS ||
        (*at != separator && !ends_line(*at)))
        return NULL;
    const double magnitude = (double)(int64_t)digits / powers[at - fraction];
    *value = is_negative ? -magnitude : magnitude;
    return at;
}

bool cell_next_number(const char **at, char separator, double *value, bool *is_number)
{
    const char *end = parse_plain(skip_blanks(*at, separator), separator, value);
    if (end) {
        *at = end + (*end == separator);
        return *is_number = true;
    }
    struct word cell;
    const bool exists = cell_next(at, separator, &cell);
    *is_number = exists && cell_number(cell, value);
    return exists;
}
