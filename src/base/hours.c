#include "base/hours.h"

/* A box with no clock of its own starts in 1970, or on the day that its firmware was made. */
enum { EARLIEST_YEAR = 2024 };
enum { LONGEST_REPEAT_SECONDS = 3 * 3600 };

void hours_finish(struct hours *hours)
{
    ARRAY_FINISH(&hours->rules);
}

static bool holds_date(struct hours_range range, int32_t date)
{
    if (range.last < DATES_PER_YEAR)
        date %= DATES_PER_YEAR;
    return range.first <= range.last ? date >= range.first && date <= range.last
                                     : date >= range.first || date <= range.last;
}

static bool covers_day(const struct hours_rule *rule, struct calendar_day day)
{
    bool has_date = rule->date_count == 0;
    for (size_t i = 0; i < rule->date_count; i++)
        has_date |= holds_date(rule->dates[i], day.date);
    return has_date && (rule->weekdays == 0 || rule->weekdays >> day.weekday & 1);
}

static bool covers_minute(const struct hours_rule *rule, int32_t minute)
{
    for (size_t i = 0; i < rule->time_count; i++)
        if (minute >= rule->times[i].first && minute <= rule->times[i].last)
            return true;
    return rule->time_count == 0 && minute < MINUTES_PER_DAY;
}

/* What the rules of one day say of a minute that is counted from its start. */
struct day_verdict {
    bool is_open, has_break;
};

static struct day_verdict ask_day(const struct hours *hours, struct calendar_day day,
                                  int32_t minute)
{
    bool has_openings = false, is_special = false, is_day_off = false, has_break = false;
    bool opens[2] = { false, false }; /* by rules without a date, and with one */
    for (size_t i = 0; i < hours->rules.count; i++) {
        const struct hours_rule *rule = &hours->rules.items[i];
        has_openings |= !rule->is_off;
        if (!covers_day(rule, day))
            continue;
        if (!rule->is_off) {
            is_special |= rule->date_count > 0;
            opens[rule->date_count > 0] |= covers_minute(rule, minute);
        } else if (rule->time_count == 0) {
            is_day_off = true;
        } else {
            has_break |= covers_minute(rule, minute);
        }
    }
    const bool is_open = has_openings ? opens[is_special] : minute < MINUTES_PER_DAY;
    return (struct day_verdict){ is_open && !is_day_off, has_break };
}

bool hours_hold(const struct hours *hours, const struct local_time *time)
{
    const struct day_verdict today = ask_day(hours, time->today, time->minute);
    const struct day_verdict night =
        ask_day(hours, time->yesterday, time->minute + MINUTES_PER_DAY);
    return (today.is_open || night.is_open) && !today.has_break && !night.has_break;
}

/* Seconds since 1970 on the local wall, which are never fewer than they were a while ago. */
static time_t latest_wall_time(time_t now)
{
    struct tm parts = { 0 };
    localtime_r(&now, &parts);
    time_t latest = now + parts.tm_gmtoff;
    for (time_t before = now - now % 60 - 1; now - before < LONGEST_REPEAT_SECONDS; before -= 60)
        if (localtime_r(&before, &parts) && before + parts.tm_gmtoff > latest)
            latest = before + parts.tm_gmtoff;
    return latest;
}

static struct calendar_day day_of(const struct tm *parts)
{
    return (struct calendar_day){
        (parts->tm_year + 1900) * DATES_PER_YEAR + (parts->tm_mon + 1) * 100 + parts->tm_mday,
        parts->tm_wday,
    };
}

bool local_time_init(struct local_time *local, time_t now)
{
    tzset();
    const time_t wall = latest_wall_time(now), day_before = wall - (time_t)MINUTES_PER_DAY * 60;
    struct tm today, yesterday;
    if (!gmtime_r(&wall, &today) || !gmtime_r(&day_before, &yesterday) ||
        today.tm_year + 1900 < EARLIEST_YEAR)
        return false;
    *local = (struct local_time){ day_of(&today), day_of(&yesterday),
                                  today.tm_hour * 60 + today.tm_min };
    return true;
}
