#include "base/text.h"
#include "base/error.h"
#include "harness.h"

static const char *const printable[][2] = {
    { "caf\xc3\xa9 \xe6\x97\xa5", "caf\xc3\xa9 \xe6\x97\xa5" },
    { "a\nb\x1b[2J", "a\\x0ab\\x1b[2J" },
    { "latin \xe9!", "latin \\xe9!" },
    { "\xc2\x9b", "\\xc2\\x9b" },
    { "\xc0\xaf", "\\xc0\\xaf" },
    { "\xed\xa0\x80", "\\xed\\xa0\\x80" },
};

LOOP_TEST(only_printable_utf8_passes_unescaped, COUNT_OF(printable))
{
    char out[64];
    text_copy_printable(out, sizeof out, printable[_i][0]);
    ck_assert_str_eq(out, printable[_i][1]);
}

TEST(a_short_buffer_never_splits_a_character)
{
    char out[4];
    text_copy_printable(out, sizeof out, "ab\xc3\xa9");
    ck_assert_str_eq(out, "ab");
}

TEST(a_prefix_keeps_the_message)
{
    struct error error;
    error_set(&error, -1, "line %d", 3);
    ck_assert_int_eq(error_prefix(&error, -2, "%s", "a.obj"), -2);
    ck_assert_str_eq(error.message, "a.obj: line 3");
}
