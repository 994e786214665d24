#include "load/syntax_hints.h"

#include <string.h>

#include "base/macros.h"

static const char *end_of_line(const char *at, const char *end)
{
    return memchr(at, '\n', (size_t)(end - at)) ?: end;
}

const char *syntax_hint_for_line(const char *text, size_t size, size_t line)
{
    static const char *const causes[][2] = {
        { "\t", " (indent with spaces, not tabs)" },
        { "\xc2\xa0", " (a no-break space stands where a plain one should)" },
        { "```", " (remove the Markdown fence)" },
        { "\xe2\x80\x9c", " (use straight quotes, not curly ones)" },
        { "\\", " (put a Windows path in single quotes)" },
        { ": #", " (put a colour in quotes: # starts a comment)" },
        { ":#", " (put a space after the colon)" },
    };
    const char *const end = text + size, *stop = end_of_line(text, end);
    for (; line > 0 && stop < end; line--) {
        text = stop + 1;
        stop = end_of_line(text, end);
    }
    for (size_t i = 0; i < COUNT_OF(causes); i++)
        if (memmem(text, (size_t)(stop - text), causes[i][0], strlen(causes[i][0])))
            return causes[i][1];
    return "";
}

static int nesting_change(char letter)
{
    return (letter == '{' || letter == '[') - (letter == '}' || letter == ']');
}

/* Whether a comment closes more than it opens, or starts as a colour does and ends in a comma. */
static bool hides_syntax(const char *comment, const char *end)
{
    int depth = 0;
    for (const char *at = comment; at < end; at++)
        depth += nesting_change(*at);
    return depth < 0 || (end - comment > 2 && comment[1] != ' ' && end[-1] == ',');
}

bool syntax_find_hash_in_braces(const char *text, size_t size, size_t *line, size_t *column)
{
    size_t at_line = 0, at_column = 0;
    int depth = 0;
    char quote = '\0', previous = '\n';
    for (const char *at = text, *end = text + size; at < end && at_line <= *line;
         previous = *at++) {
        const bool starts_word = strchr(" \t\n[{,", previous);
        if (quote) {
            quote = *at == quote && previous != '\\' ? '\0' : quote;
        } else if (starts_word && (*at == '"' || *at == '\'')) {
            quote = *at;
        } else if (starts_word && *at == '#') {
            if (depth > 0 && hides_syntax(at, end_of_line(at, end))) {
                *line = at_line;
                *column = at_column;
                return true;
            }
            at = end_of_line(at, end) - 1;
        } else {
            depth = MAX(depth + nesting_change(*at), 0);
        }
        at_line += *at == '\n';
        at_column = *at == '\n' ? 0 : at_column + ((*at & 0xc0) != 0x80);
    }
    return false;
}
