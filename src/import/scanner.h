/* Words and numbers from line-based text that encoding_normalize has tidied. A `#` at the start of
 * a word begins a comment, and a backslash at the end of a line joins the next one to it. */
#pragma once

#include "import/import.h"

struct scanner {
    struct import *import;
    const char *path;
    const char *start, *at, *end; /* a NUL is at `end` */
    const char *next_progress;
    bool has_warned;
};

struct word {
    const char *text;
    size_t length;
};

struct scanner scanner_start(struct import *import, const char *path, const struct bytes *text);

/* Skips blanks, and says whether anything but a comment is left on the line. */
bool scanner_has_more(struct scanner *scanner);
void scanner_next_line(struct scanner *scanner);
/* Skips blanks, comments and line ends. False at the end of the text. */
bool scanner_find_content(struct scanner *scanner);

/* Empty at the end of the line. */
struct word scanner_word(struct scanner *scanner);
/* Ignores letter case; `keyword` is in lower case. */
bool word_is(struct word word, const char *keyword);
/* All that is left of the line, comment included, without blanks around it. From malloc. */
char *scanner_rest(struct scanner *scanner);

/* Each is false, and moves past nothing but blanks, unless a number is next on the line. Real
 * numbers may have a decimal comma, and may be NaN. Integers end at any character, and may be
 * written as real numbers. */
bool scanner_number(struct scanner *scanner, double *value);
bool scanner_integer(struct scanner *scanner, int64_t *value);
/* Reads up to `most` numbers and returns how many there were. */
size_t scanner_numbers(struct scanner *scanner, double *values, size_t most);

/* These name the file, line and column. The last says what was found instead. */
int scanner_fail(const struct scanner *scanner, const char *format, ...) PRINTF_LIKE(2, 3);
int scanner_expected(struct scanner *scanner, const char *what);

/* Parses the number at the start of a string; returns its end, or NULL if there is none. */
const char *number_parse(const char *text, double *value);
