#include "cli/export/frame_name.h"

#include <stdio.h>
#include <string.h>

#include "base/path.h"

enum { DEFAULT_DIGITS = 4 };

/* Puts the separator and the number in place of the pattern's bytes from `start` to `end`. */
static char *splice(const char *pattern, const char *start, const char *end, const char *separator,
                    int digits, uint32_t number)
{
    char *name;
    const int length = asprintf(&name, "%.*s%s%0*u%s", (int)(start - pattern), pattern, separator,
                                digits, number, end);
    return length < 0 ? NULL : name;
}

char *frame_name(const char *pattern, uint32_t number)
{
    for (const char *mark = strchr(pattern, '%'); mark; mark = strchr(mark + 1, '%')) {
        const size_t length = strspn(mark + 1, "0123456789");
        if (length <= 2 && mark[length + 1] == 'd')
            return splice(pattern, mark, mark + length + 2, "", length ? mark[length] - '0' : 1,
                          number);
    }
    const size_t suffix_length = strlen(path_suffix(pattern));
    const char *end = pattern + strlen(pattern) - (suffix_length ? suffix_length + 1 : 0);
    return splice(pattern, end, end, "-", DEFAULT_DIGITS, number);
}
