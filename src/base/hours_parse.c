#include <errno.h>
#include <strings.h>

#include "base/hours.h"

enum { LAST_DATE = 99991231 };

static const char digits[] = "0123456789";
static const char *const weekdays[] = { "sunday",   "monday", "tuesday", "wednesday",
                                        "thursday", "friday", "saturday" };
static const char *const months[] = { "january",   "february", "march",    "april",
                                      "may",       "june",     "july",     "august",
                                      "september", "october",  "november", "december" };

struct hours_parser {
    const char *at;
    struct hours_rule *rule;
    struct error *error;
};

static int expect(const struct hours_parser *parser, const char *what)
{
    if (!*parser->at)
        return error_set(parser->error, -EINVAL, "expected %s, found the end", what);
    return error_set(parser->error, -EINVAL, "expected %s, found \"%.*s\"", what,
                     (int)MIN(strcspn(parser->at + 1, ";\n") + 1, 24), parser->at);
}

static void skip_blanks(struct hours_parser *parser)
{
    parser->at += strspn(parser->at, " \t");
}

/* The number of the name that the next word is, or is the first `least` or more letters of. */
static int take_name(struct hours_parser *parser, const char *const *names, size_t count,
                     size_t least)
{
    size_t length = 0;
    while ((unsigned)((parser->at[length] | 0x20) - 'a') < 26)
        length++;
    for (size_t i = 0; i < count && length >= least; i++) {
        if (strncasecmp(parser->at, names[i], length) == 0) {
            parser->at += length;
            skip_blanks(parser);
            return (int)i;
        }
    }
    return NONE;
}

static bool take_word(struct hours_parser *parser, const char *word)
{
    return take_name(parser, &word, 1, strlen(word)) != NONE;
}

static bool take_dash(struct hours_parser *parser)
{
    static const char en_dash[] = "\xe2\x80\x93";
    const size_t length = strncmp(parser->at, en_dash, 3) == 0 ? 3 : *parser->at == '-';
    parser->at += length;
    skip_blanks(parser);
    return length > 0 || take_word(parser, "to");
}

/* Whether the text begins so, where 9 stands for a digit, and has no further digit. */
static bool looks_like(const char *text, const char *pattern)
{
    for (; *pattern; pattern++, text++)
        if (*pattern == '9' ? !*text || !strchr(digits, *text) : *text != *pattern)
            return false;
    return strspn(text, digits) == 0;
}

static int32_t number_at(const char *text)
{
    return (int32_t)strtol(text, NULL, 10);
}

static void advance(struct hours_parser *parser, size_t length)
{
    parser->at += length;
    skip_blanks(parser);
}

static bool is_time(const char *text)
{
    return looks_like(text, "9:99") || looks_like(text, "99:99");
}

static bool is_full_date(const char *text)
{
    return looks_like(text, "9999-99-99");
}

static int take_time(struct hours_parser *parser, int32_t *minute)
{
    const size_t colon = strspn(parser->at, digits);
    const int32_t past = is_time(parser->at) ? number_at(parser->at + colon + 1) : NONE;
    if (past < 0 || past > 59 || (*minute = number_at(parser->at) * 60 + past) > MINUTES_PER_DAY)
        return expect(parser, "a time from 0:00 to 24:00");
    advance(parser, colon + 3);
    return 0;
}

static int add_range(const struct hours_parser *parser, struct hours_range *ranges, uint8_t *count,
                     struct hours_range range)
{
    if (*count == HOURS_MAX_RANGES)
        return error_set(parser->error, -EINVAL,
                         "a rule has at most %d dates and %d times; start another after \";\"",
                         HOURS_MAX_RANGES, HOURS_MAX_RANGES);
    ranges[(*count)++] = range;
    return 0;
}

static int take_times(struct hours_parser *parser)
{
    int32_t start = 0, end = 0;
    const int result = take_time(parser, &start)
                           ?: take_dash(parser) ? take_time(parser, &end)
                                                : expect(parser, "\"-\" and the time that it ends");
    if (result < 0)
        return result;
    end += end <= start ? MINUTES_PER_DAY : 0;
    return add_range(parser, parser->rule->times, &parser->rule->time_count,
                     (struct hours_range){ start, end - 1 });
}

static int take_weekdays(struct hours_parser *parser, int first)
{
    const int last = take_dash(parser) ? take_name(parser, weekdays, COUNT_OF(weekdays), 2) : first;
    if (last == NONE)
        return expect(parser, "a weekday");
    for (int day = first; day != last; day = (day + 1) % 7)
        parser->rule->weekdays |= 1 << day;
    parser->rule->weekdays |= 1 << last;
    return 0;
}

/* The year 0 is a leap year, and stands for any. */
static int32_t days_in(int32_t year, int32_t month)
{
    const bool leaps = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 ? 28 + leaps : 30 + (month + month / 8) % 2;
}

static int take_full_date(struct hours_parser *parser, int32_t *date)
{
    const char *text = is_full_date(parser->at) ? parser->at : "0000-00-00";
    const int32_t year = number_at(text), month = number_at(text + 5), day = number_at(text + 8);
    if (year < 1 || month < 1 || month > 12 || day < 1 || day > days_in(year, month))
        return expect(parser, "a date such as 2027-03-31");
    *date = year * DATES_PER_YEAR + month * 100 + day;
    advance(parser, strlen("yyyy-mm-dd"));
    return 0;
}

static int take_full_dates(struct hours_parser *parser)
{
    struct hours_range range = { DATES_PER_YEAR, LAST_DATE };
    const bool has_no_end = take_word(parser, "from"),
               has_no_start = !has_no_end && take_word(parser, "until");
    int result = take_full_date(parser, has_no_start ? &range.last : &range.first);
    if (result == 0 && !has_no_start && (take_dash(parser) || take_word(parser, "until")))
        result = take_full_date(parser, &range.last);
    else if (!has_no_start && !has_no_end)
        range.last = range.first;
    if (result == 0 && range.last < range.first)
        return error_set(parser->error, -EINVAL, "a range of dates ends before it begins");
    return result ?: add_range(parser, parser->rule->dates, &parser->rule->date_count, range);
}

static bool is_day(const char *text)
{
    return (looks_like(text, "9") || looks_like(text, "99")) && !is_time(text);
}

/* A month by itself is all of its days. */
static int take_day(struct hours_parser *parser, int32_t month, struct hours_range *range)
{
    const bool is_given = is_day(parser->at);
    const int32_t day = is_given ? number_at(parser->at) : 1;
    if (day < 1 || day > days_in(0, month))
        return expect(parser, "a day of that month");
    *range = (struct hours_range){ month * 100 + day, month * 100 + (is_given ? day : 31) };
    advance(parser, is_given ? strspn(parser->at, digits) : 0);
    return 0;
}

static int take_yearly_dates(struct hours_parser *parser, int32_t month)
{
    struct hours_range start = { 0 };
    int result = take_day(parser, month, &start);
    struct hours_range end = start;
    if (result == 0 && take_dash(parser)) {
        const bool stays = is_day(parser->at);
        month = stays ? month : take_name(parser, months, COUNT_OF(months), 3) + 1;
        result = month > 0 ? take_day(parser, month, &end) : expect(parser, "a month or a day");
        if (result == 0 && stays && end.last < start.first)
            return error_set(parser->error, -EINVAL, "a range of dates ends before it begins");
    }
    return result
               ?: add_range(parser, parser->rule->dates, &parser->rule->date_count,
                            (struct hours_range){ start.first, end.last });
}

static bool take_off(struct hours_parser *parser)
{
    return take_word(parser, "off") || take_word(parser, "closed");
}

static int take_days(struct hours_parser *parser)
{
    struct hours_parser ahead = *parser;
    if (is_full_date(parser->at) || take_word(&ahead, "from") || take_word(&ahead, "until"))
        return take_full_dates(parser);
    const int weekday = take_name(parser, weekdays, COUNT_OF(weekdays), 2);
    if (weekday != NONE)
        return take_weekdays(parser, weekday);
    const int month = take_name(parser, months, COUNT_OF(months), 3);
    return month != NONE
               ? take_yearly_dates(parser, month + 1)
               : expect(parser, "Mon-Fri, 9:00-17:00, Dec 24, 2027-03-31, off or the like");
}

/* In "Mon 9:00-12:00, Tue 14:00-17:00" Tuesday begins a rule, as its writer would expect: days and
 * times take turns only once. */
static bool ends_rule(struct hours_parser parser, bool was_day)
{
    parser.at += strspn(parser.at, ", \t");
    if (!*parser.at || strchr(";\n", *parser.at))
        return true;
    const struct hours_rule *rule = parser.rule;
    const bool is_whole =
        (rule->is_off || rule->time_count > 0) && (rule->weekdays || rule->date_count > 0);
    return is_whole && !take_off(&parser) && is_time(parser.at) == was_day;
}

static int take_rule(struct hours_parser *parser)
{
    for (;;) {
        parser->at += strspn(parser->at, ", \t");
        const bool is_off = take_off(parser), is_of_days = !is_off && !is_time(parser->at);
        parser->rule->is_off |= is_off;
        const int result = is_off ? 0 : is_of_days ? take_days(parser) : take_times(parser);
        if (result < 0 || ends_rule(*parser, is_of_days))
            return result;
    }
}

int hours_parse(struct hours *hours, const char *text, struct error *error)
{
    static const char separators[] = ";, \t\n";
    struct hours_parser parser = { text + strspn(text, separators), .error = error };
    int result;
    do {
        if (hours->rules.count == HOURS_MAX_RULES)
            return error_set(error, -EINVAL, "there are more than %d rules", HOURS_MAX_RULES);
        parser.rule = ARRAY_APPEND(&hours->rules);
        result = parser.rule ? take_rule(&parser) : error_no_memory(error);
        parser.at += strspn(parser.at, separators);
    } while (result == 0 && *parser.at);
    return result;
}
