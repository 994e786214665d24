#include "cli/options/options.h"

#include <errno.h>

#include "cli/options/values.h"
#include "harness.h"

static struct parsed_settings {
    const char *output;
    struct picture_size size;
    uint32_t count;
    double time;
    bool flag;
} settings;

static const struct option_spec specs[] = {
    { "output", "FILE", "", parse_text, offsetof(struct parsed_settings, output), 'o' },
    { "size", "WxH", "", parse_size, offsetof(struct parsed_settings, size), 0 },
    { "count", "N", "", parse_count, offsetof(struct parsed_settings, count), 0 },
    { "time", "SECONDS", "", parse_seconds, offsetof(struct parsed_settings, time), 0 },
    { "flag", NULL, "", parse_switch, offsetof(struct parsed_settings, flag), 0 },
    { 0 },
};
static const struct option_group groups[] = { { specs, &settings }, { 0 } };

TEST(options_and_operands_mix_in_every_spelling)
{
    const char *words[] = { "a",      "--size=3X4", "-ox=y", "-",  "--count", "7",
                            "--flag", "--time",     "1e-1",  "--", "--flag",  NULL };
    ck_assert_int_eq(options_parse(&check_command, groups, (char **)words), OPTIONS_PARSED);
    ck_assert_str_eq(settings.output, "x=y");
    ck_assert_int_eq(settings.size.width, 3);
    ck_assert_int_eq(settings.size.height, 4);
    ck_assert_uint_eq(settings.count, 7);
    ck_assert_double_eq(settings.time, 0.1);
    ck_assert(settings.flag);
    ck_assert_str_eq(words[0], "a");
    ck_assert_str_eq(words[1], "-");
    ck_assert_str_eq(words[2], "--flag");
    ck_assert_ptr_null(words[3]);
}

static const char *const wrong[][2] = {
    { "count", "" },       { "count", "0" },          { "count", "-1" },
    { "count", " 1" },     { "count", "2x" },         { "count", "1.5" },
    { "count", "0x10" },   { "count", "4294967297" }, { "count", "18446744073709551617" },
    { "time", "" },        { "time", "nan" },         { "time", "inf" },
    { "time", "1e999" },   { "time", "1,5" },         { "time", "-1" },
    { "time", "1s" },      { "size", "640" },         { "size", "640x" },
    { "size", "0x480" },   { "size", "640x-4" },      { "size", "1x2x3" },
    { "size", "16385x1" }, { "flag", "maybe" },       { "output", "" },
};

LOOP_TEST(a_wrong_value_is_refused_by_name_and_changes_nothing, COUNT_OF(wrong))
{
    struct error error;
    ck_assert_int_eq(options_set(groups, wrong[_i][0], wrong[_i][1], &error), -EINVAL);
    ck_assert_ptr_eq(strstr(error.message, wrong[_i][0]), error.message);
    ck_assert(!settings.count);
    ck_assert_double_eq(settings.time, 0);
    ck_assert(!settings.size.width);
    ck_assert(!settings.flag);
}

TEST(names_are_never_abbreviated)
{
    ck_assert_int_eq(options_set(groups, "coun", "1", NULL), -ENOENT);
}
