#include "import/scanner.h"

#include <errno.h>
#include <stdarg.h>
#include <strings.h>

#include "base/text.h"

enum { PROGRESS_BYTES = 1 << 20, QUOTED_LENGTH = 40 };

struct scanner scanner_start(struct import *import, const char *path, const struct bytes *text)
{
    return (struct scanner){
        .import = import,
        .path = path,
        .start = text->data,
        .at = text->data,
        .end = text->data + text->size,
        .next_progress = text->data + MIN(text->size, PROGRESS_BYTES),
    };
}

/* No-break spaces come from web pages, and inner byte-order marks from joining files. */
static inline size_t blank_length(const char *at)
{
    switch (at[0]) {
    case ' ':
    case '\t':
    case '\f':
    case '\v':
        return 1;
    case '\\': {
        const size_t length = 1 + strspn(at + 1, " \t");
        return at[length] == '\n' ? length + 1 : 0;
    }
    case '\xc2':
        return at[1] == '\xa0' ? 2 : 0;
    case '\xef':
        return at[1] == '\xbb' && at[2] == '\xbf' ? 3 : 0;
    default:
        return 0;
    }
}

static inline bool ends_word(const char *at)
{
    return *at == '\n' || *at == '\0' || blank_length(at) > 0;
}

bool scanner_has_more(struct scanner *scanner)
{
    const char *at = scanner->at;
    for (size_t length; (length = blank_length(at)) > 0;)
        at += length;
    scanner->at = at;
    return *at != '\n' && *at != '\0' && *at != '#';
}

void scanner_next_line(struct scanner *scanner)
{
    const char *at = scanner->at;
    if (*at != '\n')
        at = memchr(at, '\n', (size_t)(scanner->end - at));
    scanner->at = at ? at + 1 : scanner->end;
    if (scanner->at > scanner->next_progress) {
        scanner->next_progress = scanner->at + MIN(scanner->end - scanner->at, PROGRESS_BYTES);
        import_progress(scanner->import, STEP_READING,
                        (double)(scanner->at - scanner->start) /
                            (double)(scanner->end - scanner->start));
    }
}

bool scanner_find_content(struct scanner *scanner)
{
    while (!scanner_has_more(scanner)) {
        if (scanner->at == scanner->end)
            return false;
        scanner_next_line(scanner);
    }
    return true;
}

struct word scanner_word(struct scanner *scanner)
{
    const bool has_more = scanner_has_more(scanner);
    const char *text = scanner->at;
    while (has_more && !ends_word(scanner->at))
        scanner->at++;
    return (struct word){ text, (size_t)(scanner->at - text) };
}

bool word_is(struct word word, const char *keyword)
{
    for (size_t i = 0; i < word.length; i++) {
        const char letter = word.text[i];
        if ((letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) != keyword[i])
            return false;
    }
    return keyword[word.length] == '\0';
}

char *scanner_rest(struct scanner *scanner)
{
    scanner_has_more(scanner);
    const char *text = scanner->at, *end = text;
    while (*scanner->at != '\n' && *scanner->at != '\0') {
        const size_t blank = scanner->at[0] == '\\' ? 0 : blank_length(scanner->at);
        scanner->at += MAX(blank, 1);
        if (blank == 0)
            end = scanner->at;
    }
    return must_have(strndup(text, (size_t)(end - text)));
}

static inline bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

/* Saturates far beyond any count, index or exponent. */
static const char *parse_integer(const char *at, int64_t *value)
{
    const bool negative = *at == '-';
    at += negative || *at == '+';
    if (!is_digit(*at))
        return NULL;
    int64_t magnitude = 0;
    for (; is_digit(*at); at++)
        if (magnitude < INT64_MAX / 100)
            magnitude = magnitude * 10 + (*at - '0');
    *value = negative ? -magnitude : magnitude;
    return at;
}

static double scale_by_ten(double value, int64_t exponent)
{
    static const double exact[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };
    if (llabs(exponent) >= (int64_t)COUNT_OF(exact))
        return value == 0 ? 0 : value * pow(10, (double)exponent);
    return exponent < 0 ? value / exact[-exponent] : value * exact[exponent];
}

/* As C libraries print what is not finite: nan, -nan(ind), inf, 1.#QNAN and so on. */
static const char *parse_not_finite(const char *at, double *value)
{
    if (strncasecmp(at, "nan", 3) != 0 && strncasecmp(at, "inf", 3) != 0 &&
        strncmp(at, "1.#", 3) != 0)
        return NULL;
    *value = NAN;
    while (!ends_word(at))
        at++;
    return at;
}

/* Several times as fast as strtod, and within a unit or two of a double's last place. */
const char *number_parse(const char *text, double *value)
{
    const bool negative = *text == '-';
    text += negative || *text == '+';
    const char *at = text;
    uint64_t digits = 0;
    int64_t exponent = 0;
    bool in_fraction = false;
    for (;; at++) {
        if (is_digit(*at) && digits < UINT64_MAX / 10 - 1) {
            digits = digits * 10 + (uint64_t)(*at - '0');
            exponent -= in_fraction;
        } else if (is_digit(*at)) {
            exponent += !in_fraction;
        } else if (!in_fraction && (*at == '.' || (*at == ',' && is_digit(at[1])))) {
            in_fraction = true;
        } else {
            break;
        }
    }
    if (at - text == in_fraction || (*at == '#' && at[-1] == '.'))
        return parse_not_finite(text, value);
    int64_t power = 0;
    const char *end =
        (*at | ' ') == 'e' || (*at | ' ') == 'd' ? parse_integer(at + 1, &power) : NULL;
    *value = scale_by_ten(negative ? -(double)digits : (double)digits, exponent + power);
    return end ? end : at;
}

static void describe(const struct scanner *scanner, struct error *error)
{
    size_t line = 1, column = 1;
    for (const char *at = scanner->start; at < scanner->at; at++) {
        line += *at == '\n';
        column = *at == '\n' ? 1 : column + ((*at & 0xc0) != 0x80);
    }
    error_prefix(error, 0, "%s:%zu:%zu", scanner->path, line, column);
}

/* Digits that run on, as in 1.2.3 or 1,2,3, are ambiguous; other endings are only untidy. */
static bool skip_odd_ending(struct scanner *scanner, const char *end, double value)
{
    const bool is_separator = *end == ',' || *end == ';';
    if (is_separator && ends_word(end + 1)) {
        scanner->at = end + 1;
        return true;
    }
    if (is_separator || *end == '.' || is_digit(end[1]))
        return false;
    const struct scanner before = *scanner;
    const struct word word = scanner_word(scanner);
    if (!scanner->has_warned) {
        struct error warning;
        error_set(&warning, 0, "'%.*s' is not a proper number; it is read as %g",
                  (int)MIN(word.length, QUOTED_LENGTH), word.text, value);
        describe(&before, &warning);
        import_add_warning(scanner->import, warning.message);
        scanner->has_warned = true;
    }
    return true;
}

bool scanner_number(struct scanner *scanner, double *value)
{
    double number = 0;
    const char *end = scanner_has_more(scanner) ? number_parse(scanner->at, &number) : NULL;
    if (!end)
        return false;
    if (ends_word(end) || *end == '#')
        scanner->at = end;
    else if (!skip_odd_ending(scanner, end, number))
        return false;
    *value = number;
    return true;
}

size_t scanner_numbers(struct scanner *scanner, double *values, size_t most)
{
    size_t count = 0;
    while (count < most && scanner_number(scanner, &values[count]))
        count++;
    return count;
}

bool scanner_integer(struct scanner *scanner, int64_t *value)
{
    const char *end = scanner_has_more(scanner) ? parse_integer(scanner->at, value) : NULL;
    /* Scripts that keep everything in one array of floats print 12.0, or 1.2e+01. */
    if (end && *end == '.') {
        double real = 0;
        end = number_parse(scanner->at, &real);
        if (!end || real != floor(real) || !(fabs(real) <= UINT32_MAX))
            return false;
        *value = (int64_t)real;
    }
    if (end)
        scanner->at = end;
    return end != NULL;
}

int scanner_fail(const struct scanner *scanner, const char *format, ...)
{
    struct error *error = &scanner->import->error;
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    describe(scanner, error);
    return -EINVAL;
}

int scanner_expected(struct scanner *scanner, const char *what)
{
    const struct word word = scanner_word(scanner);
    scanner->at = word.text;
    if (word.length > 0)
        return scanner_fail(scanner, "expected %s, not '%.*s'", what,
                            (int)MIN(word.length, QUOTED_LENGTH), word.text);
    if (scanner->at == scanner->end)
        return scanner_fail(scanner, "expected %s, but the file ends; it may be cut short", what);
    return scanner_fail(scanner, "expected %s, but the line ends", what);
}
