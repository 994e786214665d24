#include "base/encoding.h"
#include "harness.h"

#define SIZED(literal) literal, sizeof(literal) - 1

static const struct {
    const char *saved;
    size_t size;
    const char *text;
    size_t guessed_line;
} texts[] = {
    { SIZED("a\r\nb\rc\r\r\nd\r\re\n\x1a"), "a\nb\nc\nd\n\ne\n" },
    { SIZED("\xef\xbb\xbf\xef\xbb\xbf\xc3\xa9\0\0"), "\xc3\xa9" },
    { SIZED("a\r\n\xe9\x80"), "a\n\xc3\xa9\xe2\x82\xac", 2 },
    { SIZED("\xff\xfe\x3d\xd8\x00\xde\x3d\xd8"), "\xf0\x9f\x98\x80\xef\xbf\xbd" },
    { SIZED("v\0 \0\xe9\0"), "v \xc3\xa9" },
    { SIZED("\0v\0 \x65\xe5"), "v \xe6\x97\xa5" },
    { SIZED("\xff\xfe\0\0v\0\0\0"), "v" },
    { SIZED("\0\0\0v\0\1\xf6\0"), "v\xf0\x9f\x98\x80" },
};

LOOP_TEST(text_becomes_utf8_with_line_feeds, COUNT_OF(texts))
{
    struct bytes text;
    size_t guessed_line = 99;
    ck_assert_int_eq(bytes_init_copy(&text, texts[_i].saved, texts[_i].size), 0);
    ck_assert_int_eq(encoding_normalize(&text, &guessed_line), 0);
    ck_assert_str_eq(text.data, texts[_i].text);
    ck_assert_uint_eq(text.size, strlen(texts[_i].text));
    ck_assert_uint_eq(guessed_line, texts[_i].guessed_line);
    bytes_finish(&text);
}
